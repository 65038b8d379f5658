// Any bytes are read as a parameter file, or refused with a message. What is
// accepted is tidy: tidying it again changes nothing.
// Sources: parameters/*syntax.cc parameters/settings.cc parameters/patterns.cc
// Sources: parameters/declarations.cc parameters/expression.cc
// Sources: parameters/suggestions.cc parameters/viscosity_laws.cc
// Sources: parameters/text*.cc parameters/numbers.cc parameters/problems.cc

#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/parameters/declarations.h>
#include <oldroyd_spheres/parameters/syntax.h>

#include <cstdlib>

using namespace OldroydSpheres;
using namespace internal;

namespace
{
  /** No file is opened: one is the input, and all others are missing. */
  void
  read_as_file(const std::string &bytes)
  {
    Values   values;
    Settings prm("run.prm");
    declare_parameters(prm, values, {});
    read_parameter_file(prm, [&](const std::vector<std::string> &paths) {
      if (paths[0] != prm.file)
        throw BadText("it is missing.");
      return TextFile{prm.file, decode(bytes)};
    });
    read_override(bytes, prm);
    prm.apply();
  }

  /** Few files get as far as a value, so try the bytes as one, too. */
  void
  read_as_value(const std::string &bytes, const Settings::Key &key)
  {
    std::string text;
    try
      {
        text = tidy(bytes, *key.pattern);
        if (!key.pattern->match(text))
          throw BadText(explain_mismatch(text, *key.pattern));
        if (as<Formula>(*key.pattern))
          {
            review_formula(text);
            to_function(text);
          }
      }
    catch (const BadText &)
      {
        return;
      }

    // A path stays as written, but loses one pair of quotes each time.
    const bool is_path = key.name == "File" || key.name == "Directory";
    if (!is_path && tidy(text, *key.pattern) != text)
      std::abort();
  }
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const char *bytes, const std::size_t size)
{
  static Values   values;
  static Settings prm;
  if (prm.keys.empty())
    declare_parameters(prm, values, {});

  // The first byte chooses a key, or else the whole file.
  if (size == 0)
    return 0;
  const std::size_t choice = static_cast<unsigned char>(bytes[0]);
  const std::string rest(bytes + 1, size - 1);
  try
    {
      if (choice < 128)
        read_as_value(rest, prm.keys[choice % prm.keys.size()]);
      else
        read_as_file(rest);
    }
  catch (const InputError &)
    {
    }
  return 0;
}
