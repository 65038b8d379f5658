#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/problem/close_pairs.h>
#include <oldroyd_spheres/problem/size.h>
#include <oldroyd_spheres/spheres/neighbor_search.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A gap below this share of the smaller radius is close. */
    constexpr double close_gap = 0.5;

    /** The sentences that say which grid a close pair needs at this Wi, if the
     * run's is coarser. */
    std::string
    needed_grid(const Parameters &parameters, const double wi)
    {
      constexpr double least_wi = 0.75, usual_resolution = 4.8;

      if (parameters.spheres.size() < 2 || wi < least_wi)
        return "";

      // At Wi = 1 the force is small, and needs as fine a grid as at Wi = 2.
      // A tenth of slack keeps a run at just that resolution quiet.
      const double needed = usual_resolution * (1 + std::max(wi, 2.)),
                   factor = needed / *radii_in_cells(parameters).begin();
      if (factor < 1.1)
        return "";
      return sentence("At Wi = ",
                      std::round(10 * wi) / 10,
                      " the polymer can pull close bodies together, and that "
                      "force needs a/h = ",
                      std::round(10 * needed) / 10,
                      ". ",
                      finer_grid(parameters, factor * (1 - 1e-9)));
    }

    /** With the modes' mean relaxation time, each weighted by its viscosity. */
    double
    nominal_wi(const Parameters &parameters, const Forcing &forcing)
    {
      double time = 0;
      for (const Parameters::Fluid::Mode &mode : parameters.fluid.modes)
        time += mode.relaxation_time * mode.viscosity /
                parameters.fluid.polymer_viscosity;
      return time * forcing.peak_rate();
    }

    /** An ellipsoid counts as the sphere around it. */
    bool
    starts_close(const Parameters &parameters)
    {
      const std::vector<Parameters::Sphere> &all = parameters.spheres;
      const Vector3        box = channel_of(parameters.domain).periods();
      const NeighborSearch search(all, box);
      for (const Parameters::Sphere &body : all)
        for (const auto &neighbor :
             search.near(body.center, (1 + close_gap) * body.radius))
          if (const Parameters::Sphere &other = all[neighbor.sphere];
              &other != &body &&
              periodic_separation(body.center, other.center, box).norm() <
                body.radius + other.radius +
                  close_gap * std::min(body.radius, other.radius))
            return true;
      return false;
    }
  } // namespace


  std::string
  close_pair_note(const Parameters &parameters, const Forcing &forcing)
  {
    const std::string grid =
      needed_grid(parameters, nominal_wi(parameters, forcing));
    return grid.empty() || starts_close(parameters) ?
             "" :
             "If bodies come close: " + grid;
  }


  std::string
  close_pair_warning(const Parameters &parameters, const Forcing &forcing)
  {
    const std::string grid =
      needed_grid(parameters, nominal_wi(parameters, forcing));
    return grid.empty() || !starts_close(parameters) ?
             "" :
             "Two bodies start within half a radius of each other. " + grid;
  }


  std::string
  close_pair_warning(const State &state)
  {
    // A polymer that thins, or has not yet been stretched, counts for less.
    const std::string grid =
      state.polymer ?
        needed_grid(
          state.parameters,
          std::min(state.polymer->mean_weissenberg_number(),
                   nominal_wi(state.parameters, state.clock.forcing))) :
        "";
    if (grid.empty())
      return "";

    const std::vector<Contact> &pairs = state.contacts.state.pairs;
    const bool                  is_close =
      std::any_of(pairs.begin(), pairs.end(), [&](const Contact &pair) {
        const auto [a, b] = pair.cores(state.suspension.bodies);
        return pair.gap < close_gap * std::min(a, b);
      });
    if (!on_any_rank(is_close, state.layout.communicator))
      return "";
    return sentence("From t = ",
                    state.clock.state.time,
                    ", two bodies are within half a radius of each other. ",
                    grid);
  }
} // namespace OldroydSpheres::internal
