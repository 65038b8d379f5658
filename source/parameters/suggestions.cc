#include <oldroyd_spheres/parameters/suggestions.h>
#include <oldroyd_spheres/parameters/text.h>

#include <algorithm>
#include <map>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Each takes the same value as its key, or means the same as its choice.
     */
    // clang-format off
    const std::map<std::string_view, std::string_view> synonyms = {
      {"Domain", "Geometry, Box, Mesh, Grid"},
      {"Spheres", "Particles, Bodies, Ellipsoids"},
      {"Method", "Numerics"},
      {"Size", "Box, Box size, Domain size, Dimensions"},
      {"Cells across the gap", "Cells, Cells across"},
      {"Model", "Constitutive model, Fluid model, Rheology"},
      {"Viscosity", "Dynamic viscosity, Total viscosity, Zero-shear viscosity"},
      {"Relaxation time", "Relaxation"},
      {"Polymer viscosities", "Polymer viscosity"},
      {"Mobility factor", "Mobility, Giesekus alpha"},
      {"Extensibility", "L2, L^2"},
      {"PTT epsilon", "Epsilon"},
      {"Power-law index", "Flow index, Power index, Flow behavior index"},
      {"Consistency", "Consistency index"},
      {"Shear rate", "Gamma dot"},
      {"Shear stress", "Wall stress, Applied stress"},
      {"Pressure gradient", "dpdx"},
      {"Flow rate", "Volume flux, Volumetric flow rate"},
      {"Centers", "Position, Positions, Coordinates"},
      {"Radii", "Radius"},
      {"Densities", "Density"},
      {"Orientations", "Quaternion, Quaternions"},
      {"Initial velocities", "Initial velocity, Velocities"},
      {"Initial angular velocities", "Initial angular velocity, Angular velocities"},
      {"Random volume fraction", "Volume fraction"},
      {"Random seed", "Seed"},
      {"Friction", "Friction coefficient"},
      {"End time", "End, Final time, Time end, Stop time, t end, Duration"},
      {"Step", "Time step, Step size, dt"},
      {"Directory", "Folder, Output directory, Output folder"},
      {"Newtonian", "Newton"},
      {"Oldroyd-B", "Oldroyd"},
      {"FENE-P", "FENE-Peterlin"},
      {"PTT", "EPTT, exponential PTT"},
      {"Carreau", "Carreau-Yasuda, Bird-Carreau"},
      {"power law", "Ostwald, Ostwald-de Waele"},
      {"rectangle", "rectangular, square"},
      {"ellipse", "elliptic, circle, pipe, tube"},
      {"second order", "2nd order"},
      {"Lie", "first order, 1st order"},
      {"auto", "automatic"},
      {"none", "off, never"},
      {"true", "yes, on, 1"},
      {"false", "no, off, 0"},
      {"--resume", "--continue"},
      {"--check", "--dry-run, --validate"}};
    // clang-format on

    bool
    is_synonym(const std::string &folded, const std::string &candidate)
    {
      const auto entry = synonyms.find(candidate);
      if (entry == synonyms.end())
        return false;
      const auto words = split(entry->second, ",");
      return std::any_of(words.begin(), words.end(), [&](const auto word) {
        return fold(word) == folded;
      });
    }

    /** How many keystrokes still make a slip of the pen. */
    std::size_t
    allowance(const std::string &folded, const std::string &candidate)
    {
      // One letter tells FENE-P from FENE-L, and PTT from sPTT.
      const std::size_t length = fold(candidate).size();
      if (length > 2 && candidate[candidate.size() - 2] == '-' &&
          (length < 6 || folded.back() != fold(candidate).back()))
        return 0;
      return length < 4 ? 0 : length < 9 ? 1 : 2;
    }
  } // namespace


  std::optional<std::string>
  suggestion_for(const std::string_view          name,
                 const std::vector<std::string> &candidates)
  {
    const std::string folded = fold(name);
    if (folded.empty())
      return {};

    std::optional<std::string> best;
    std::size_t                least = std::string::npos;
    for (const std::string &candidate : candidates)
      if (const std::size_t distance = is_synonym(folded, candidate) ?
                                         0 :
                                         edit_distance(folded, candidate);
          distance < least && distance <= allowance(folded, candidate))
        {
          best  = candidate;
          least = distance;
        }
    return best;
  }


  std::string
  did_you_mean(const std::optional<std::string> &suggestion)
  {
    return suggestion ? " Did you mean " + cite(*suggestion) + "?" : "";
  }
} // namespace OldroydSpheres::internal
