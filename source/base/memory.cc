#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/base/memory.h>

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <limits>
#include <locale>
#include <sstream>
#include <vector>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr double unlimited = std::numeric_limits<double>::infinity();

    /** A size in bytes from /proc/self/status, or 0 if it is not there. */
    double
    process_size(const std::string &key)
    {
      std::ifstream status("/proc/self/status");
      for (std::string line; std::getline(status, line);)
        if (line.rfind(key + ':', 0) == 0)
          return 1024 * std::stod(line.substr(key.size() + 1));
      return 0;
    }

    bool
    lists_memory(const std::string &controllers)
    {
      return (',' + controllers + ',').find(",memory,") != std::string::npos;
    }

    /** This process's group in the hierarchy of version 1 or 2, or "". */
    std::filesystem::path
    own_group(const std::string &root, const bool is_version_2)
    {
      // Each line reads "number:controllers:group".
      std::ifstream groups(root + "/proc/self/cgroup");
      for (std::string number, controllers, group;
           std::getline(groups, number, ':') &&
           std::getline(groups, controllers, ':') &&
           std::getline(groups, group);)
        if (is_version_2 ? controllers.empty() : lists_memory(controllers))
          return group;
      return {};
    }

    /** The sum of @p bytes over the ranks on this node with the same @p key. */
    double
    sum_on_node(double bytes, const std::string &key, MPI_Comm communicator)
    {
      MPI_Comm node = MPI_COMM_NULL, sharers = MPI_COMM_NULL;
      MPI_Comm_split_type(
        communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
      MPI_Comm_split(node,
                     static_cast<int>(std::hash<std::string>()(key) % INT_MAX),
                     0,
                     &sharers);
      MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_SUM, sharers);
      MPI_Comm_free(&sharers);
      MPI_Comm_free(&node);
      return bytes;
    }

    double
    soft_limit(const decltype(RLIMIT_AS) resource)
    {
      rlimit limit = {};
      return ::getrlimit(resource, &limit) != 0 ||
                 limit.rlim_cur == RLIM_INFINITY ?
               unlimited :
               static_cast<double>(limit.rlim_cur);
    }

    /** One limit, and the words for passing it. */
    struct Budget
    {
      double      needed;
      double      allowed;
      std::string where;
      std::string limit;
      std::string remedy;
    };

    std::vector<Budget>
    budgets(const double bytes, MPI_Comm communicator)
    {
      const double physical = static_cast<double>(::sysconf(_SC_PHYS_PAGES)) *
                              static_cast<double>(::sysconf(_SC_PAGESIZE));
      const ControlGroupLimit group = control_group_limit();

      // The limits of ulimit count what is mapped, resident or not.
      const double growth = std::max(0., bytes - process_size("VmRSS"));

      return {{sum_on_node(bytes, "", communicator),
               physical,
               "on one node",
               "the node has",
               "run on more nodes"},
              {sum_on_node(bytes, group.group, communicator),
               group.bytes,
               "on one node",
               "the job's or container's memory limit (cgroup) is",
               "ask for more memory"},
              {process_size("VmSize") + growth,
               soft_limit(RLIMIT_AS),
               "of address space per rank",
               "`ulimit -v` allows",
               "raise that limit"},
              {process_size("VmData") + growth,
               soft_limit(RLIMIT_DATA),
               "of data per rank",
               "`ulimit -d` allows",
               "raise that limit"}};
    }
  } // namespace


  double
  peak_memory()
  {
    // getrusage() would count the peak of the process that started this one.
    return process_size("VmHWM");
  }


  void
  check_memory(const double bytes_per_rank, MPI_Comm communicator)
  {
    for (const Budget &budget : budgets(bytes_per_rank, communicator))
      {
        // All ranks quote the figures of the one that is worst off.
        struct
        {
          double excess;
          int    rank;
        } worst = {budget.needed - budget.allowed, 0};
        MPI_Comm_rank(communicator, &worst.rank);
        MPI_Allreduce(
          MPI_IN_PLACE, &worst, 1, MPI_DOUBLE_INT, MPI_MAXLOC, communicator);
        if (worst.excess <= 0)
          continue;

        double sizes[] = {budget.needed, budget.allowed};
        MPI_Bcast(sizes, 2, MPI_DOUBLE, worst.rank, communicator);
        throw InputError(
          "Not enough memory: the run needs about " + format_bytes(sizes[0]) +
          ' ' + budget.where + ", but " + budget.limit + ' ' +
          format_bytes(sizes[1]) +
          ". Lower Domain/Cells across the gap or Domain/Size, or " +
          budget.remedy + '.');
      }
  }


  std::string
  format_bytes(const double bytes)
  {
    double      amount = bytes / (1 << 20);
    std::string unit   = "MB";
    for (const char *larger : {"GB", "TB", "PB"})
      if (amount >= 1024)
        {
          amount /= 1024;
          unit = larger;
        }

    std::ostringstream out;
    out.imbue(std::locale::classic());
    out << std::fixed << std::setprecision(unit == "MB" ? 0 : 1) << amount
        << ' ' << unit;
    return out.str();
  }


  ControlGroupLimit
  control_group_limit(const std::string &root)
  {
    ControlGroupLimit tightest = {unlimited, ""};

    // Each line reads "id parent device top mount-point ... - type source
    // options", where top is the group that appears at the mount point.
    std::ifstream mounts(root + "/proc/self/mountinfo");
    for (std::string line; std::getline(mounts, line);)
      {
        std::istringstream words(line);
        std::string        word, top, mount_point, type, options;
        words >> word >> word >> word >> top >> mount_point;
        while (words >> word && word != "-")
          continue;
        words >> type >> word >> options;

        const bool is_version_2 = type == "cgroup2";
        if (!is_version_2 && !(type == "cgroup" && lists_memory(options)))
          continue;

        std::filesystem::path group = root + mount_point;
        const auto            visit = [&] {
          // Version 2 writes "max" for no limit, which fails to read.
          std::ifstream file(
            group / (is_version_2 ? "memory.max" : "memory.limit_in_bytes"));
          if (double bytes = 0; file >> bytes && bytes < tightest.bytes)
            tightest = {bytes, group};
        };
        visit();
        for (const auto &name :
             own_group(root, is_version_2).lexically_relative(top))
          {
            if (name == "..")
              break;
            group /= name;
            visit();
          }
      }
    return tightest;
  }
} // namespace OldroydSpheres::internal
