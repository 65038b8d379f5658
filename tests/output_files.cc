// The recorder under a made-up run, whose every number is a known function of
// the step: what it writes, how it resumes, and how it meets damaged files, a
// full disk, signals and memory limits.

#include <oldroyd_spheres/base/memory.h>
#include <oldroyd_spheres/base/stop_request.h>
#include <oldroyd_spheres/output/checkpoint_retry_policy.h>
#include <oldroyd_spheres/output/checkpoint_store.h>
#include <oldroyd_spheres/output/collective.h>
#include <oldroyd_spheres/output/progress.h>
#include <oldroyd_spheres/output/recorder.h>
#include <oldroyd_spheres/output/table.h>

// Boost 1.74's JSON parser warns about its own use of Boost.Bind without this.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>
#include <boost/property_tree/xml_parser.hpp>

#include <sys/resource.h>

#include <chrono>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <thread>

#include "check.h"

using namespace OldroydSpheres;
using namespace OldroydSpheres::internal;
namespace fs = std::filesystem;
using boost::property_tree::ptree;

namespace
{
  const std::string state("with\0a zero", 11);

  /** What the recorder printed during the last run. */
  std::ostringstream printed;

  bool
  contains(const std::string &text, const std::string &part)
  {
    return text.find(part) != std::string::npos;
  }

  std::string
  content(const fs::path &path)
  {
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
  }

  /** Change files on one rank, while the others wait. */
  void
  meddle(const std::function<void()> &change)
  {
    MPI_Barrier(MPI_COMM_WORLD);
    on_root<RunError>(MPI_COMM_WORLD, change);
  }

  void
  put(const fs::path &path, const std::string &text)
  {
    meddle([&] {
      fs::create_directories(path.parent_path());
      std::ofstream(path) << text;
    });
  }

  void
  flip_bit(const fs::path &path, const std::size_t byte, const char bit = 2)
  {
    std::string bytes = content(path);
    bytes.at(byte) ^= bit;
    put(path, bytes);
  }

  /** Whether @p action throws, on every rank, an Error that says @p part. */
  template <typename Error>
  bool
  throws(const std::string &part, const std::function<void()> &action)
  {
    int has_thrown = 0;
    try
      {
        action();
      }
    catch (const Error &error)
      {
        has_thrown = contains(error.what(), part) ? 1 : 0;
      }
    MPI_Allreduce(
      MPI_IN_PLACE, &has_thrown, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    return has_thrown == 1;
  }

  /** Lowers a limit of this process while it lives. */
  struct Limit
  {
    Limit(const decltype(RLIMIT_AS) resource, const rlim_t value)
      : resource(resource)
    {
      getrlimit(resource, &before);
      const rlimit lower = {value, before.rlim_max};
      setrlimit(resource, &lower);
    }

    ~Limit() { setrlimit(resource, &before); }

    decltype(RLIMIT_AS) resource;
    rlimit              before = {};
  };

  /** Sends both streams to `printed` while it lives. */
  struct Capture
  {
    Capture() { printed.str(""); }

    ~Capture()
    {
      std::cout.rdbuf(out);
      std::cerr.rdbuf(err);
    }

    std::streambuf *out = std::cout.rdbuf(printed.rdbuf());
    std::streambuf *err = std::cerr.rdbuf(printed.rdbuf());
  };

  /** Two fields, dealt to the ranks in segments from the far end. */
  struct Fields
  {
    Fields(const std::size_t   segment,
           const int           step,
           MPI_Comm            communicator,
           const std::uint64_t n_nodes = 10000)
    {
      int rank = 0, n_ranks = 1;
      MPI_Comm_rank(communicator, &rank);
      MPI_Comm_size(communicator, &n_ranks);
      for (std::size_t i = rank + 1; i * segment <= n_nodes; i += n_ranks)
        {
          view.segments.push_back({n_nodes - i * segment, a.size(), segment});
          for (std::size_t j = 0; j < segment; ++j)
            {
              a.push_back(std::sin(step + n_nodes - i * segment + j));
              b.push_back(a.back() / 3);
            }
        }
      view.values         = {a.data(), b.data()};
      view.n_global_nodes = n_nodes;
    }

    std::vector<double> a, b;
    NodalFields         view;
  };

  Input
  input_for(const fs::path &directory)
  {
    Input input;
    input.parameters.output.directory = directory;
    input.parameters.domain.size      = Vector3({3, 2, 1});
    input.parameters.domain.cells     = {6, 4, 2};
    input.parameters.time.end         = 3;
    input.parameters.spheres.resize(2);
    input.resolved_text = "# resolved\n";
    input.settings      = {{"Fluid/Model", "PTT"}, {"Spheres/File", ""}};
    return input;
  }

  /** Steps of 1/3, with a snapshot at even ones and a checkpoint every third.
   */
  struct Run
  {
    fs::path                 directory;
    int                      last_step    = 9;
    bool                     resume       = false;
    std::vector<std::string> changes      = {};
    std::size_t              segment      = 100;
    MPI_Comm                 communicator = MPI_COMM_WORLD;

    /** The step resumed from, or -1 if anything came back altered. */
    int
    operator()() const
    {
      const Capture capture;
      const Input   input = input_for(directory);
      Recorder      recorder(input, resume, {"extra"}, communicator);
      const auto    saved = recorder.find_checkpoint();
      recorder.begin(changes);

      const int first  = saved ? static_cast<int>(saved->steps) : 0;
      int       intact = 1;
      if (saved)
        {
          const Fields read(segment, first + 1, communicator),
            exact(segment, first, communicator);
          recorder.read_fields(read.view);
          intact = read.a == exact.a && read.b == exact.b &&
                   saved->state == state && saved->time == first / 3. &&
                   saved->settings == input.settings;
          MPI_Allreduce(
            MPI_IN_PLACE, &intact, 1, MPI_INT, MPI_MIN, communicator);
        }
      for (int step = first; step <= last_step; ++step)
        record(recorder, step, step > first && step % 3 == 0);
      recorder.finish(finished);
      return intact == 1 ? first : -1;
    }

    void
    record(Recorder &recorder, const int step, const bool checkpoint) const
    {
      const double time = step / 3.;

      // Each of the second sphere's columns holds its own number.
      std::vector<Sphere> spheres(2);
      Sphere             &s = spheres[1];
      s.radius              = 0.1;
      s.center              = Vector3({2, 3, 4});
      s.velocity            = Vector3({5, 6, 7});
      s.angular_velocity    = Vector3({8, 9, 10});
      s.orientation         = {11, 12, 13, 14};
      s.force               = Vector3({15, 16, 17});
      s.torque              = Vector3({18, 19, 20});
      s.stresslet = Matrix3({{21, 22, 23}, {22, 24, 25}, {23, 25, 26}});

      recorder.add_spheres(time, spheres);
      recorder.add_row(
        {time, step == 0 ? 0 : 1 / 3., 2, 3, 4, 5, 6, 7, 8, 9, 10, 11},
        {-1e-20});
      if (step % 2 == 0)
        recorder.add_snapshot(
          time,
          spheres,
          [&](const std::string &folder, const std::string &stem) {
            if (is_root(communicator))
              std::ofstream(folder + stem + ".pvtu") << step;
          });
      if (checkpoint)
        recorder.write_checkpoint(
          time, step, state, Fields(segment, step, communicator).view);
      recorder.show_progress();
    }
  };

  ptree
  summary(const fs::path &directory)
  {
    ptree tree;
    read_json(directory / "summary.json", tree);
    return tree;
  }

  /** Whether both lists have steps 0, 2, ..., 8, each with its own file. */
  bool
  lists_even_steps(const fs::path &directory)
  {
    for (const std::string series : {"fields", "spheres"})
      {
        ptree tree;
        read_xml(directory / (series + ".pvd"), tree);
        int step = 0;
        for (const auto &[tag, entry] : tree.get_child("VTKFile.Collection"))
          {
            const std::string file =
              content(directory / entry.get<std::string>("<xmlattr>.file"));
            if (entry.get<double>("<xmlattr>.timestep") != step / 3. ||
                (series == "fields" ? file != std::to_string(step) :
                                      !contains(file, "angular_velocity")))
              return false;
            step += 2;
          }
        if (step != 10)
          return false;
      }
    return true;
  }

  const fs::path unbroken = "nested/\"é\" & so on";

  bool
  matches_unbroken(const fs::path &directory)
  {
    return content(directory / "flow.csv") == content(unbroken / "flow.csv") &&
           content(directory / "spheres.csv") ==
             content(unbroken / "spheres.csv") &&
           lists_even_steps(directory) &&
           summary(directory).get<int>("steps") == 9;
  }

  void
  test_files()
  {
    Run{unbroken}();
    std::istringstream flow(content(unbroken / "flow.csv")),
      spheres(content(unbroken / "spheres.csv"));
    std::string line;
    for (int i = 0; i < 3 && std::getline(flow, line); ++i)
      std::cout << line << '\n';
    for (int i = 0; i < 3 && std::getline(spheres, line); ++i)
      std::cout << line << '\n';

    const ptree tree = summary(unbroken);
    check(
      "the summary says finished at time 3, after 9 steps on 6 * 4 * 3 nodes",
      tree.get<std::string>("status") == "finished" &&
        tree.get<double>("time") == 3 && tree.get<int>("steps") == 9 &&
        tree.get<int>("nodes") == 72);
    check("the series list their times", lists_even_steps(unbroken));
    check("a log gets whole progress lines, the last at the end",
          contains(printed.str(), "\nt = 3 (100%)") &&
            !contains(printed.str(), "\r"));

    Recorder recorder(input_for("failing"), false, {}, MPI_COMM_WORLD);
    recorder.begin();
    check("a second run is refused",
          throws<InputError>("another run", Run{"failing"}));
    recorder.write_checkpoint(0, 0, "", {});
    recorder.finish(failed, "\"é\\\n\x01\xff");
    check("any message makes valid JSON",
          summary("failing").get<std::string>("message") ==
            "\"é\\\n\x01\ufffd");
    check("a directory that cannot be made is refused",
          throws<InputError>("cannot write", Run{"failing/flow.csv/below"}));
  }

  void
  test_earlier_results()
  {
    put("again/parameters.prm", "mine");
    put("again/snapshots/fields-00000.png", "mine");
    Run{"again"}();
    Run{"again", 1}();
    check("a rerun moves the results aside, and says so",
          matches_unbroken("again/previous-1") &&
            fs::exists("again/previous-1/checkpoint.bin") &&
            contains(printed.str(), "previous-1"));
    check("resuming without a checkpoint starts from zero, and says so",
          Run{"again", 9, true}() == 0 && matches_unbroken("again") &&
            fs::exists("again/previous-2/flow.csv") &&
            contains(printed.str(), "from zero"));
    check("the user's files stay",
          content("again/parameters.prm") == "mine" &&
            content("again/snapshots/fields-00000.png") == "mine");

    put("table/spheres.csv", "x,y,z\n");
    check("the user's own spheres.csv is not replaced",
          throws<InputError>("did not write", Run{"table"}) &&
            content("table/spheres.csv") == "x,y,z\n");
  }

  void
  test_resuming()
  {
    Run{"short", 3}();
    Run{"cut", 5}();
    Run{"cut", 3, true}();
    for (const std::string file :
         {"flow.csv", "spheres.csv", "fields.pvd", "spheres.pvd"})
      check("resuming cuts " + file + " back to the checkpoint",
            content("cut/" + file) == content("short/" + file));

    Run{"broken", 5}();
    put("broken/flow.csv", content("broken/flow.csv") + "0.");
    put("broken/checkpoint.partial", "half");
    check("a killed run resumes with another partition",
          Run{"broken", 7, true, {"a change"}, 5000}() == 3);
    meddle([] {
      check("and again, on one rank",
            Run{"broken", 9, true, {}, 8, MPI_COMM_SELF}() == 6);
    });
    check("its results equal an unbroken run's", matches_unbroken("broken"));
    check("the saved parameters record the change",
          contains(content("broken/parameters.prm"),
                   "# Changed at time 1: a change\n"));
    check("resuming a finished run adds nothing",
          Run{"broken", 9, true}() == 9 && matches_unbroken("broken"));
    check("other columns are refused", throws<InputError>("columns", [] {
            Recorder(input_for("broken"), true, {}, MPI_COMM_WORLD)
              .find_checkpoint();
          }));

    const fs::path newest     = "broken/checkpoint.bin";
    const Run      resume     = {"broken", 9, true};
    const auto     falls_back = [&] {
      return resume() == 6 && contains(printed.str(), "Warning") &&
             matches_unbroken("broken");
    };
    const std::size_t size = content(newest).size();
    for (const std::size_t byte : {0, 31, 32, 45, 100, 90000})
      {
        flip_bit(newest, byte);
        check("a flipped bit in byte " + std::to_string(byte) +
                " falls back to the older checkpoint",
              falls_back());
      }
    for (const std::size_t length : {std::size_t(0), std::size_t(20), size - 1})
      {
        put(newest, content(newest).substr(0, length));
        check("so does a file cut short", falls_back());
      }

    flip_bit(newest, 16, 64);
    check("a newer format is refused",
          throws<InputError>("version " +
                               std::to_string(64 + Checkpoint::newest_format),
                             resume));
    put(newest, "A file of some other program.");
    check("a foreign file is refused",
          throws<InputError>("not a checkpoint", resume));
    put(newest, "");
    flip_bit("broken/checkpoint.older.bin", size / 2);
    check("two damaged checkpoints are refused, and the results stay",
          throws<InputError>("No whole checkpoint", resume) &&
            matches_unbroken("broken"));
  }

  void
  test_cut_tables()
  {
    const std::vector<std::string> steps = {
      "time,sphere,x\n", "0,0,5\n0,1,6\n", "0.5,0,7\n0.5,1,8\n"};
    const std::string whole = steps[0] + steps[1] + steps[2];

    bool holds = true;
    for (const std::string added : {"", "\n"})
      for (std::size_t cut = steps[0].size(); cut <= whole.size(); ++cut)
        {
          const std::string left = whole.substr(0, cut) + added;
          std::string       expected;
          for (const std::string &step : steps)
            if (left.rfind(expected + step, 0) == 0)
              expected += step;

          put("cuts/table.csv", left);
          meddle(
            [] { Table("cuts/table.csv", "time,sphere,x", 2).open_at(0.5); });
          holds = holds && content("cuts/table.csv") == expected;
        }
    check("a table cut anywhere keeps its whole steps and no more", holds);

    Run{"half", 3}();
    const std::string rows = content("half/spheres.csv");
    put("half/spheres.csv", rows.substr(0, rows.size() - 50));
    Run{"half", 9, true}();
    check("a resume drops half a step, and warns",
          contains(printed.str(), "gap") && matches_unbroken("half"));
  }

  /** The grid is large enough for several blocks on each rank. */
  void
  test_layout_of_fields()
  {
    constexpr std::size_t n = 150000;

    Recorder recorder(input_for("layout"), false, {}, MPI_COMM_WORLD);
    recorder.begin();
    recorder.write_checkpoint(0, 0, "", Fields(75, 0, MPI_COMM_WORLD, n).view);

    std::vector<double> values(2 * n);
    std::ifstream       file("layout/checkpoint.bin", std::ios::binary);
    file.seekg(-std::streamoff(16 * n), std::ios::end);
    file.read(reinterpret_cast<char *>(values.data()), 16 * n);
    bool holds = true;
    for (std::size_t i = 0; i < n; ++i)
      holds = holds && values[2 * i] == std::sin(i) &&
              values[2 * i + 1] == std::sin(i) / 3;
    check("a checkpoint ends with the fields, node by node", holds);

    CheckpointStore store("layout", MPI_COMM_WORLD);
    Console         console(false);
    const Fields    read(1000, 1, MPI_COMM_WORLD, n),
      exact(1000, 0, MPI_COMM_WORLD, n);
    store.find(console);
    store.read_fields(read.view);
    check("and another partition reads them back",
          read.a == exact.a && read.b == exact.b);
  }

  void
  test_checkpoint_retries()
  {
    const auto failures_borne = [](const double interval) {
      CheckpointRetryPolicy policy;
      while (policy.survives_failure(1000 + policy.n_failures * interval))
        continue;
      return policy.n_failures;
    };
    check("checkpoints are given up at the tenth failure, but not within 30 "
          "seconds",
          failures_borne(600) == 10 && failures_borne(1) == 31);
  }

  void
  test_progress()
  {
    // Each step takes a second, and they grow from 1/16 to their full size
    // of 1.
    double   seconds = 0;
    Progress progress(5000, [&] { return seconds; });
    FlowRow  row;
    double   worst          = 0;
    int      first_estimate = 0;
    while (row.time < 1000)
      {
        row.step_size = std::clamp(row.time / 10, 1. / 16, 1.);
        row.time += row.step_size;
        ++seconds;
        progress.record(row);

        const std::string line = progress.line();
        if (!contains(line, "left"))
          continue;
        const double minutes = std::stod(line.substr(line.rfind(", ") + 2));
        worst = std::max(worst, std::abs(60 * minutes / (5000 - row.time) - 1));
        if (first_estimate == 0)
          first_estimate = int(seconds);
      }
    check("the time left is told within 100 steps, and always within a quarter",
          first_estimate > 0 && first_estimate <= 100 && worst < 0.25);

    row.time      = 4321.0025;
    row.step_size = 0.0005;
    progress.record(row);
    check("the line tells one step from the next",
          contains(progress.line(), "t = 4321.0025 (86%)"));
  }

  void
  test_full_disk()
  {
    // A limit on the size of files stands in for the disk's. It binds this
    // test's own output too, so it is lifted before the verdict is printed.
    const auto fails_at = [](const std::string &file, const rlim_t size) {
      const Limit limit(RLIMIT_FSIZE, size);
      return throws<RunError>(file + ": cannot write", Run{"full", 9, true});
    };

    Run{"full", 3}();
    const std::string before = content("full/spheres.csv");
    check("a checkpoint that does not fit is an error on all ranks",
          fails_at("checkpoint.partial", 100000));
    check("so is a row, and no half of it stays",
          fails_at("spheres.csv", before.size() + 10) &&
            content("full/spheres.csv") == before);
    check("the run resumes once there is room",
          Run{"full", 9, true}() == 3 && matches_unbroken("full"));
  }

  void
  test_stop_requests()
  {
    int rank = 0, n_ranks = 1;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &n_ranks);

    StopRequest request(0, 0, MPI_COMM_WORLD);
    check("without limits, nothing is due", !request.poll().checkpoint);
    for (const int signal : {SIGINT, SIGTERM, SIGUSR1})
      {
        if (rank == n_ranks - 1)
          std::raise(signal);
        const StopRequest::Decision decision = request.poll();
        check(decision.reason + " on the last rank stops the first",
              decision.stop && decision.checkpoint);
      }

    StopRequest brief(1e-6, 0, MPI_COMM_WORLD),
      often(1e6, 1e-3, MPI_COMM_WORLD);
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    check("the wall time limit stops the run", brief.poll().stop);
    const StopRequest::Decision decision = often.poll();
    check("the interval asks for a checkpoint alone",
          decision.checkpoint && !decision.stop);
  }

  void
  test_memory()
  {
    constexpr std::size_t mb = 1 << 20;

    const double      before = peak_memory();
    std::vector<char> block(64 * mb, 1);
    // The compiler may drop a block that nothing uses.
    MPI_Bcast(block.data(), 1, MPI_CHAR, 0, MPI_COMM_WORLD);
    check_close(
      "growth of the peak in MB", (peak_memory() - before) / mb, 64, 8);

    check_memory(peak_memory(), MPI_COMM_WORLD);
    check("a petabyte is refused", throws<InputError>("PB on one node", [] {
            check_memory(2e15, MPI_COMM_WORLD);
          }));
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
      {
        const std::string status = content("/proc/self/status");
        const std::size_t line =
          status.find(resource == RLIMIT_AS ? "VmSize:" : "VmData:");
        const rlim_t mapped = 1024 * std::stoul(status.substr(line + 7));
        const Limit  limit(resource,
                          mapped + (is_root(MPI_COMM_WORLD) ? 50 : 400) * mb);
        check_memory(peak_memory() + 20 * mb, MPI_COMM_WORLD);
        check("ulimit leaves room for 20 MB more, but not for 80",
              throws<InputError>("ulimit", [] {
                check_memory(peak_memory() + 80 * mb, MPI_COMM_WORLD);
              }));
      }

    put("v2/proc/self/mountinfo",
        "30 23 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw\n");
    put("v2/proc/self/cgroup", "0::/job/step\n");
    put("v2/cg/job/memory.max", "3000\n");
    put("v2/cg/job/step/memory.max", "max\n");
    check_close(
      "cgroup v2, a parent's limit", control_group_limit("v2").bytes, 3000, 0);

    put("v1/proc/self/mountinfo",
        "33 32 0:30 /box /cpu rw - cgroup cgroup rw,cpu\n"
        "36 32 0:33 /box /mem rw - cgroup cgroup rw,memory\n");
    put("v1/proc/self/cgroup", "1:cpu:/\n4:memory:/box/task\n");
    put("v1/mem/memory.limit_in_bytes", "5000\n");
    put("v1/mem/task/memory.limit_in_bytes", "4000\n");
    check_close("cgroup v1, inside a container",
                control_group_limit("v1").bytes,
                4000,
                0);
  }
} // namespace


int
main(int argc, char **argv)
{
  MPI_Init(&argc, &argv);
  if (!is_root(MPI_COMM_WORLD))
    std::cout.rdbuf(nullptr);
  setenv("TERM", "dumb", 1);

  const fs::path scratch = fs::absolute("output_files.scratch");
  meddle([&] {
    fs::remove_all(scratch);
    fs::create_directory(scratch);
  });
  fs::current_path(scratch);

  test_files();
  test_earlier_results();
  test_resuming();
  test_cut_tables();
  test_checkpoint_retries();
  test_progress();
  test_full_disk();
  test_stop_requests();
  test_memory();
  test_layout_of_fields(); // Last, as it raises the peak of the memory.

  meddle([&] { fs::remove_all(scratch); });
  MPI_Finalize();
}
