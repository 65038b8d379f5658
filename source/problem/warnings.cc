#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/problem/warnings.h>

#include <algorithm>
#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr const char *remedy = "Raise Domain/Cells across the gap, or "
                                   "lower Fluid/Relaxation time, and compare.";

    /** No grid resolves a narrow gap, where lubrication stands in for it. */
    bool
    lies_in_a_contact(const Vector3 &point, const State &state)
    {
      const Vector3 &box      = state.suspension.enclosure.box;
      const auto     holds_it = [&](const Contact &contact) {
        const Body     &sphere = state.suspension.bodies[contact.second];
        const Ellipsoid shape  = sphere.shape;
        const Vector3   in_gap = sphere.center - shape.reach(contact.normal) -
                               contact.gap / 2 * contact.normal;
        return state.contacts.is_lubricated(contact) &&
               periodic_separation(in_gap, point, box).norm() <
                 shape.mean_radius();
      };
      return on_any_rank(std::any_of(state.contacts.state.pairs.begin(),
                                     state.contacts.state.pairs.end(),
                                     holds_it),
                         state.layout.communicator);
    }

    /**
     * A sphere sheds stress in layers of about a / Wi. A scheme that smears
     * them shows no sharp peak, so this goes by the mean stress.
     */
    std::string
    layers_warning(const State &state)
    {
      const double radius = smallest_radius(state.suspension.bodies);
      if (radius / state.layout.lattice.h >=
          2 * state.polymer->mean_weissenberg_number())
        return "";

      std::ostringstream text;
      text << "From t = " << state.clock.state.time
           << ", the grid no longer resolves the polymer's stress: its layers "
              "around a sphere, of about a/Wi, are under two cells thick. "
           << remedy;
      return text.str();
    }
  } // namespace


  std::string
  stress_warning(const State &state)
  {
    if (!state.polymer)
      return "";

    // At this sharpness, the peak is on average over twice its two neighbors.
    if (state.polymer->peak_sharpness() < 1 ||
        lies_in_a_contact(
          state.layout.lattice.position(state.polymer->longest().longest_node),
          state))
      return layers_warning(state);

    std::ostringstream text;
    text << "From t = " << state.clock.state.time
         << ", the grid no longer resolves the polymer's stress: its peak, "
         << state.polymer->describe_longest() << ", is one cell wide. "
         << remedy;
    return text.str();
  }


  std::string
  gap_warning(const State &state)
  {
    if (!state.polymer)
      return "";

    // The grid sees next to nothing of the polymer in such a gap.
    const double thin = state.layout.lattice.h / 10;

    std::map<int, double> gaps;
    for (const Contact &contact : state.contacts.state.pairs)
      if (state.contacts.is_lubricated(contact) && contact.gap < thin)
        gaps[contact.second] = contact.gap;
    const auto narrow = first_of_all(gaps, state.layout.communicator);
    if (!narrow)
      return "";

    std::ostringstream text;
    text << "From t = " << state.clock.state.time << ", sphere "
         << narrow->first
         << " has a gap below a tenth of a cell, in which the polymer is "
         << (state.method.is_semi_lagrangian ? "modelled as a thin film" :
                                               "modelled as linear")
         << ". Drift across streamlines rests on that from here on: see "
            "doc/contacts.md.";
    return text.str();
  }


  std::string
  film_model_warning(const State &state)
  {
    const std::optional<double> wi = state.contacts.end_of_steady_shear();
    if (!wi)
      return "";
    return sentence(
      "Fluid/Model has no steady shear with a positive N1 at Wi = ",
      *wi,
      ". From there on, the polymer's stress in narrow gaps is "
      "extrapolated: see doc/contacts.md.");
  }


  std::string
  minimal_gap_warning(const State &state)
  {
    // Lubrication remembers a gap's logarithm. So it matters if a pair would
    // have closed by as much again as the minimal gap, however small that is.
    constexpr double  noticeable_in_radii = 0.01;
    const Parameters &parameters          = state.parameters;

    std::map<int, double> partners;
    for (const Contact &contact : state.contacts.state.pairs)
      if (contact.blocked_distance >
          std::min(contact.narrowest_gap(parameters),
                   noticeable_in_radii *
                     parameters.spheres[contact.second].radius))
        partners.emplace(contact.second, contact.first);
    const auto pair = first_of_all(partners, state.layout.communicator);
    if (!pair)
      return "";

    return sentence("From t = ",
                    state.clock.state.time,
                    ", the minimal gap has moved sphere ",
                    pair->first,
                    " away from ",
                    pair->second < 0 ?
                      "a wall" :
                      "sphere " + std::to_string(int(pair->second)),
                    ", with no force. Its path depends on Method/Minimal gap "
                    "from here on. Set Spheres/Roughness above that gap for a "
                    "contact with a force.");
  }


  std::string
  size_warning(const State &state)
  {
    const Bodies         &spheres = state.suspension.bodies;
    std::map<int, double> errors;
    for (unsigned int n = 0; n < spheres.owned().size(); ++n)
      if (const double error = state.coupling.sphere_points[n].size_error)
        errors[spheres.owned()[n]] = error;
    const auto first = first_of_all(errors, spheres.communicator());
    if (!first)
      return "";

    const auto [s, error]     = *first;
    const double       radius = state.parameters.spheres[s].radius;
    std::ostringstream text;
    text << "Sphere " << s
         << " has too few points to get its true size, and acts with a "
            "radius of "
         << (1 + error) * radius << " for " << radius
         << ". Lower Method/Point spacing.";
    return text.str();
  }
} // namespace OldroydSpheres::internal
