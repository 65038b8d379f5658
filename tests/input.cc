// The syntax of parameter files, the values of the keys and the command line.

#include <oldroyd_spheres/parameters/command_line.h>
#include <oldroyd_spheres/parameters/reference.h>

#include <deal.II/base/parameter_handler.h>

#include <boost/algorithm/string.hpp>

#include <locale>
#include <sstream>

#include "input_fixture.h"
#include "input_properties.h"

namespace
{
  using boost::replace_all_copy;

  const char *const sample = "subsection Fluid\n"
                             "  set Model = FENE-P\n"
                             "  set Relaxation time = 0.75 # Wi\n"
                             "end\n"
                             "subsection Spheres\n"
                             "  set Centers = -0.5, 0, 0.05; 0.5, 0, -0.05\n"
                             "end\n";

  bool
  is_sample(const Input &input)
  {
    const Parameters &p = input.parameters;
    return p.fluid.model == "FENE-P" && p.fluid.relaxation_time == 0.75 &&
           p.spheres.size() == 2 &&
           p.spheres[0].center == Vector3({-0.5, 0, 0.05}) &&
           p.spheres[1].center == Vector3({0.5, 0, -0.05}) &&
           input.warnings.empty();
  }

  /** Each byte of Latin-1 text, padded with zeros. */
  std::string
  widen(const std::string &text, const int before, const int after)
  {
    std::string result;
    for (const char c : text)
      result += std::string(before, 0) + c + std::string(after, 0);
    return result;
  }

  void
  test_defaults()
  {
    const Parameters p = with({});
    check("the default box has 144 x 96 x 48 cells",
          p.domain.cells == std::array{144, 96, 48} &&
            p.domain.cell_size == 1. / 48 &&
            p.domain.size == Vector3({3, 2, 1}));
    check("the default fluid is the paper's",
          p.fluid.model == "Oldroyd-B" && p.fluid.solvent_viscosity == 0.125 &&
            p.fluid.polymer_viscosity == 0.875 && !p.fluid.starts_steady &&
            p.fluid.constants.at("Extensibility") == 100);
    check("the other defaults",
          p.spheres.empty() && p.flow.shear_rate(3) == 1 && p.time.end == 1 &&
            !p.time.step && !p.method.tolerance &&
            p.output.field_interval == 0. &&
            p.output.directory == "output/run");
    check("the default file changes nothing",
          read_text(default_parameter_file({})).settings ==
            read_text("").settings);

    const Parameters q = with({"Time/Scheme=lie",
                               "Time/Step=0.001",
                               "Time/Wall time limit=60",
                               "Method/Coupling=Published",
                               "Method/Solver=uzawa",
                               "Method/Point spacing=0.9",
                               "Method/Tolerance=1e-14",
                               "Fluid/Initial conformation=steady",
                               "Flow/Gravity=0 0 -9.81",
                               "Output/Field interval=None",
                               "Output/Checkpoint interval=5"});
    check("each key reaches its field",
          q.time.scheme == Parameters::Time::Scheme::lie &&
            q.time.step == 0.001 && q.time.wall_time_limit == 60 &&
            q.method.coupling == Parameters::Method::Coupling::published &&
            q.method.solver == Parameters::Method::Solver::uzawa &&
            q.method.point_spacing == 0.9 && q.method.tolerance == 1e-14 &&
            q.fluid.starts_steady && q.flow.gravity[2] == -9.81 &&
            !q.output.field_interval && q.output.checkpoint_interval == 5);

    for (const char *change : {"Fluid/Model=Newtonian",
                               "Fluid/Relaxation time=0",
                               "Fluid/Retardation time=1"})
      {
        const Parameters::Fluid f = with({"Fluid/Viscosity=3", change}).fluid;
        check(std::string(change) + " is Newtonian",
              f.model == "Newtonian" && f.solvent_viscosity == 3 &&
                f.polymer_viscosity == 0);
      }
  }

  void
  test_spellings()
  {
    const std::string                                      s     = sample;
    const std::vector<std::pair<std::string, std::string>> forms = {
      {"plain text", s},
      {"a byte-order mark", "\xef\xbb\xbf" + s},
      {"UTF-16LE", "\xff\xfe" + widen(s, 0, 1)},
      {"UTF-16BE", "\xfe\xff" + widen(s, 1, 0)},
      {"UTF-16 without a mark", widen(s, 0, 1)},
      {"UTF-32", widen(s, 3, 0)},
      {"a Latin-1 comment",
       "# 5 \xb5m\n" + replace_all_copy(s, "-0", "\u22120")},
      {"Latin-1 blanks", replace_all_copy(s, " ", "\xa0")},
      {"CRLF", replace_all_copy(s, "\n", "\r\n")},
      {"CR", replace_all_copy(s, "\n", "\r")},
      {"tabs", replace_all_copy(s, " ", "\t")},
      {"non-breaking spaces", replace_all_copy(s, " ", "\u00a0")},
      {"no final newline", s.substr(0, s.size() - 1)},
      {"upper case", boost::to_upper_copy(s)},
      {"a choice with a space", replace_all_copy(s, "FENE-P", "Fene P")},
      {"trailing separators",
       replace_all_copy(
         replace_all_copy(s, "-0.05", "-0.05,;"), "0.75", "0.75;")},
      {"continued lines",
       replace_all_copy(s, "; ", "; \\ # first\n # 1, 1, 1; \\\n ")},
      {"a comment that ends in a backslash", "# C:\\runs\\\n" + s},
      {"JSON", R"({"Fluid": {"Model": "FENE-P", "relaxation_time": 0.75},
                   "Spheres": {"Centers": [[-0.5, 0, 0.05], [0.5, 0, -0.05]]}})"}};
    for (const auto &[what, bytes] : forms)
      check("reads " + what, is_sample(read_text(bytes)));

    for (const std::string number :
         {"1e-3", "1.0D-3", ".001", "+1.E-3", "1/1000", "1 / 1000"})
      check("reads " + number,
            with({"Time/Step=" + number}).time.step == 0.001 &&
              with({"Flow/Gravity=0, " + number + ", 0"}).flow.gravity[1] ==
                0.001 &&
              with({"Flow/Shear rate=t*" + number}).flow.shear_rate(1) ==
                0.001);

    const std::string path = "l'\u00e9t\u00e9 & \"a\u00a0b\" \u2013 #1";
    check(
      "a path stays as written",
      read_text("set Output/Directory = " + replace_all_copy(path, "#", "\\#"))
          .parameters.output.directory == path);

    struct DecimalComma : std::numpunct<char>
    {
      char
      do_decimal_point() const override
      {
        return ',';
      }
    };
    std::locale::global(std::locale(std::locale::classic(), new DecimalComma));
    const Input input = read_text(s, {"Flow/Shear rate=0.5*t"});
    std::locale::global(std::locale::classic());
    check("the locale does not matter",
          is_sample(input) && input.parameters.flow.shear_rate(1) == 0.5 &&
            contains(input.resolved_text, "0.75"));
  }

  void
  test_parameter_handler_formats()
  {
    using dealii::ParameterHandler;

    const Input      input = read_text(sample);
    ParameterHandler handler;
    for (const auto &[path, value] : input.settings)
      {
        handler.enter_subsection(path.substr(0, path.find('/')));
        handler.declare_entry(path.substr(path.find('/') + 1), "");
        handler.leave_subsection();
      }
    handler.parse_input_from_string(input.resolved_text);
    for (const auto style : {ParameterHandler::JSON,
                             ParameterHandler::ShortJSON,
                             ParameterHandler::PRM})
      {
        std::ostringstream text;
        handler.print_parameters(text, style);
        check("reads what ParameterHandler writes",
              is_sample(read_text(text.str())));
      }

    write_file("cases/base.prm", "include more/inner.prm\n");
    write_file("cases/more/inner.prm", sample);
    write_file("cases/step.prm", "set Step = 0.25\n");
    const Input included =
      read_text("include cases/base.prm\nsubsection Time\n include "
                "cases/step.prm\n set End time = 2\nend\n");
    check("includes, nested and inside a subsection",
          is_sample(included) && included.parameters.time.step == 0.25);
    check("overrides an included value without a warning",
          read_text("include cases/base.prm\nset Fluid/Model = PTT")
            .warnings.empty());

    const Input twice =
      read_text("subsection Time\nset Step = 1\nset step = 2\nend");
    check("warns of a key set twice",
          twice.parameters.time.step == 2. && twice.warnings.size() == 1 &&
            contains(twice.warnings[0], "run.prm:3: Time/Step"));
    check("warns of an empty file", read_text("").warnings.size() == 1);
    check("warns of a constant that the model does not read",
          read_text("", {"Fluid/Extensibility=50"}).warnings.size() == 1);
  }

  void
  test_expressions()
  {
    for (const std::string formula : {"if(t<5,1,-1)",
                                      "t<5 ? 1 : -1",
                                      "cos(PI*floor(t/5))",
                                      "(\u22121)**(t >= 5)"})
      {
        const auto rate = with({"Flow/Shear rate=" + formula}).flow.shear_rate;
        check(formula + " reverses at 5", rate(4.9) == 1 && rate(5.1) == -1);
      }
    for (const std::string formula : {"0,5", "0,5*t", "min(t, 0,5)"})
      check_refused({"Flow/Shear rate=" + formula}, {"decimal comma"});
    for (const std::string formula :
         {"", "sin(t", "2*x", "1/t", "nan", "if(t=5, 1, 0)", "rand()"})
      check_refused({"Flow/Pressure gradient=" + formula});
    for (const std::string formula : {"if(0.5 < t < 1, 1, 0)",
                                      "1 >= t > 0.5 ? 1 : 0",
                                      "2*(0 < sin(t) <= 0.5)",
                                      "t > 3 || 1<t<2",
                                      "floor(t) == 1 != 0"})
      check_refused({"Flow/Shear rate=" + formula}, {"&&"});
    for (const std::string formula : {"t => 1", "t =< 1", "t <> 1", "t += 1"})
      check_refused({"Flow/Mean velocity=" + formula}, {">="});

    // A formula, its value at t = 0.75, and a piece of its warning.
    const std::vector<std::tuple<std::string, double, std::string>> cases = {
      {"1 + int(t)", 2, "floor"},
      {"if(t > 0, 3*INT (t), 0)", 3, "floor"},
      {"if(t - 0.5, 1, 0)", 0, "no comparison"},
      {"t < 0.5 || 2", 1, "no comparison"},
      {"if(t == 0.3, 5, 0)", 0, "instant"},
      {"1 + floor(t) + rint(t)", 2, ""},
      {"if(0.5 < t && t < 1, 1, 0)", 1, ""},
      {"if((t > 0.5)*(t < 1), 4, 0)", 4, ""},
      {"t < 0.5 ? 1 : t < 1 ? 2 : 3", 2, ""},
      {"(t > 0.5) == (t < 1)", 1, ""},
      {"if(t == 0, 1, t/t) + (floor(t) != 2)", 2, ""},
      {"-2^2 + 2^3^2 + log(exp(2))", 510, ""}};
    for (const auto &[formula, value, warning] : cases)
      {
        const Input    input = read_text("\nset Flow/Shear rate = " + formula);
        const Strings &said  = input.warnings;
        check(
          formula + (warning.empty() ? " gets no warning" : " gets a warning"),
          std::abs(input.parameters.flow.shear_rate(0.75) - value) < 1e-12 &&
            (warning.empty() ?
               said.empty() :
               said.size() == 1 && contains(said[0], warning) &&
                 contains(said[0], "run.prm:2: Flow/Shear rate")));
      }
  }

  void
  test_refusals()
  {
    for (const char *setting :
         {"Fluid/Viscosity=nan",       "Fluid/Viscosity=inf",
          "Fluid/Viscosity=1e999",     "Fluid/Viscosity=-1",
          "Fluid/Viscosity=0",         "Fluid/Viscosity=1 Pa s",
          "Fluid/Viscosity={1|2}",     "Fluid/Viscosity=1/0",
          "Fluid/Viscosity=",          "Fluid/Retardation time=2",
          "Fluid/Mobility factor=1.1", "Fluid/Extensibility=3",
          "Fluid/PTT epsilon=-1",      "Flow/Gravity=0, 1",
          "Flow/Gravity=0,, 0, 1",     "Time/Step=0",
          "Method/Tolerance=1",        "Method/Tolerance=1e-15",
          "Method/Point spacing=0.95", "Method/Point spacing=4.1",
          "Spheres/Random seed=1.5",   "Output/Directory=",
          "Output/Directory=~/runs"})
      check_refused({setting});
    check_refused({"Fluid/Retardation time=0"}, {"solvent"});
    check_refused({"Spheres/Radii=0.1, 0.1, -0.2"}, {"\"-0.2\"", "above 0"});
    check_refused({"Spheres/Centers=0, 0, 0; 1, 0"}, {"\"1, 0\"", "3 numbers"});
    check(
      "a bad value that is overridden does no harm",
      read_text("set Time/Step = ?", {"Time/Step=2"}).parameters.time.step ==
        2.);
    check_refused({"Time/Step=atuo"}, {"\"auto\"?"});
    for (const char *setting : {"Time/Step=0,01",
                                "Fluid/Density=1,000",
                                "Domain/Size=1,5, 1",
                                "Flow/Gravity=0,0,-9,81",
                                "Spheres/Densities=1,5"})
      check_refused({"Spheres/Centers=0,0,0; 1,0,0", setting},
                    {"decimal comma"});

    check_file_refused("all problems at once",
                       "subsection Fluid\r\n set Viscocity = 2\r\n set Model = "
                       "Geisekus\r\n set End time = 1\r\n set Density = "
                       "-1\r\nend\r\nsubsection Sphere\r\nend\r\nStep = 1\r\n",
                       {"run.prm:2:",
                        "\"Fluid/Viscosity\"?",
                        "run.prm:3: Fluid/Model",
                        "\"Giesekus\"?",
                        "run.prm:4:",
                        "\"Time/End time\"?",
                        "run.prm:5: Fluid/Density",
                        "run.prm:7:",
                        "\"Spheres\"?",
                        "run.prm:9:"});
    check_file_refused(
      "a missing end", "\nsubsection Time\n", {"run.prm:2:", "\"end\""});
    check_file_refused("a stray end", "end", {"run.prm:1:"});
    check_file_refused(
      "a missing include", "\ninclude gone.prm", {"run.prm:2:", "gone.prm"});
    check_file_refused("an include of itself", "include run.prm", {"itself"});
    check_file_refused(
      "binary data", std::string("PK\3\4\0\0", 6), {"not text"});
    check_file_refused(
      "broken JSON", "{\n\"Time\": {,}}", {"run.prm:2:", "JSON"});
    check_file_refused(
      "deep JSON", "{\"a\":" + std::string(1000000, '['), {"limit"});
    check_file_refused(
      "a misspelt key in JSON",
      "{\"Flow\": {\"Gravity\": {\"value\": \"0,0,0\"}},\n\"Time\": {\"Step\": "
      "1,\n\"Shceme\": \"Lie\"}}",
      {"run.prm:3:", "\"Time/Scheme\"?"});
    check_throws("a missing file",
                 [] { read_input("gone.prm", {}, {}, MPI_COMM_WORLD); },
                 {"gone.prm"});
    check_throws("a directory",
                 [] { read_input(".", {}, {}, MPI_COMM_WORLD); },
                 {"directory"});
    check_throws("an endless file",
                 [] { read_input("/dev/zero", {}, {}, MPI_COMM_WORLD); },
                 {"64 MiB"});
    check_refused({"Time/Step"}, {"no value"});
  }

  void
  test_added_model()
  {
    const std::vector<ModelDeclaration> models = {
      {"Linear PTT",
       {{"Slope", 0.25, "How fast it thins."},
        {"Fine", 0.123456789, ""},
        {"Extensibility", 5, ""}}}};

    write_file("run.prm",
               "set Fluid/Model = linear ptt\nset Fluid/slope = 1/2");
    const Input input = read_input("run.prm", {}, models, MPI_COMM_WORLD);
    check("an added model has its constant",
          input.parameters.fluid.model == "Linear PTT" &&
            input.parameters.fluid.constants.at("Slope") == 0.5 &&
            contains(input.resolved_text, "Slope"));
    check("a default keeps its digits, and a shared key its default",
          input.parameters.fluid.constants.at("Fine") == 0.123456789 &&
            input.parameters.fluid.constants.at("Extensibility") == 100);
    check("an added model is documented",
          contains(default_parameter_file(models), "How fast it thins.") &&
            contains(parameter_reference(models), "| `Slope` | `0.25` |"));
  }

  CommandLine
  parse(std::vector<const char *> words)
  {
    words.insert(words.begin(), "oldroyd_spheres");
    return parse_command_line(static_cast<int>(words.size()), words.data());
  }

  void
  test_command_line()
  {
    const CommandLine line =
      parse({"--set", "A/B c=-1, 2", "my run.prm", "--set=D/E=f", "--resume"});
    check("reads a command line",
          line.file == "my run.prm" &&
            line.overrides == Strings{"A/B c=-1, 2", "D/E=f"} && line.resume &&
            !line.check);
    check("four flags need no file",
          parse({"--help"}).help && parse({"--version"}).version &&
            parse({"--print-parameters"}).print_parameters &&
            parse({"--parameter-reference"}).parameter_reference);
    check_throws("no file", [] { parse({"--check"}); }, {"parameter file"});
    check_throws("two files", [] { parse({"a.prm", "b.prm"}); }, {"b.prm"});
    check_throws("--set alone", [] { parse({"a.prm", "--set"}); }, {"--set"});
    check_throws("--resum", [] { parse({"a.prm", "--resum"}); }, {"--resume?"});
  }

  void
  test_suggestions()
  {
    const std::vector<std::pair<std::string, std::string>> cases = {
      {"Fluid/Model=oldroid-b", "Oldroyd-B"},
      {"Fluid/Model=Oldroyd-A", ""},
      {"Fluid/Model=FENE-CR", ""},
      {"Fluid/Model=sPTT", ""},
      {"Fluid/Model=non-Newtonian", ""},
      {"Fluid/Model=Casson", ""},
      {"Fluid/Inertia=yes", "true"},
      {"Fluid/Kinematic viscosity=1", ""},
      {"Spheres/Density=2", "Spheres/Densities"},
      {"Spheres/Initial velocity=0, 0, 0", "Spheres/Initial velocities"},
      {"Spheres/Radius=1", "Spheres/Radii"},
      {"Spheres/Diameter=1", ""},
      {"Spheres/Force=1", ""},
      {"Domain/Side walls=true", ""},
      {"Time/dt=1", "Time/Step"},
      {"Output/Interval=1", ""}};
    for (const auto &[setting, meant] : cases)
      try
        {
          with({setting});
        }
      catch (const InputError &error)
        {
          check(setting + " suggests " + (meant.empty() ? "nothing" : meant),
                meant.empty() ? !contains(error.what(), "Did you mean") :
                                contains(error.what(), '"' + meant + "\"?"));
        }
  }
} // namespace

int
main()
{
  const Workspace workspace;
  test_defaults();
  test_spellings();
  test_parameter_handler_formats();
  test_expressions();
  test_refusals();
  test_added_model();
  test_command_line();
  test_suggestions();
  test_properties();
}
