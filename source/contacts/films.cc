#include <oldroyd_spheres/contacts/films.h>
#include <oldroyd_spheres/contacts/gap_shape.h>
#include <oldroyd_spheres/contacts/lubrication.h>
#include <oldroyd_spheres/polymer/stencil_choice.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** In a wider gap, the grid misses only a few percent of the film. */
    constexpr double widest_gap_in_cells = 2;

    /** A step that changes ln(gap) by more has lost track of the film. */
    constexpr double longest_leap = 3;

    /** More would swamp the rest of the spheres' equations in round-off. */
    constexpr double most_hardening = 1e4;

    /** The rows are a film's axes. */
    Matrix3
    axes_of(const Vector3 &tangent, const Vector3 &normal)
    {
      Matrix3 axes;
      axes[0] = tangent;
      axes[1] = cross_product_3d(normal, tangent);
      axes[2] = normal;
      return axes;
    }

    Vector6
    in_axes(const Matrix3 &axes, const Vector6 &v)
    {
      return join(axes * linear_part(v), axes * angular_part(v));
    }

    Vector3
    unit(const Vector3 &v)
    {
      return v / v.norm();
    }

    /**
     * A tangent, after the normal has turned and the film has spun about it.
     */
    Vector3
    carried_tangent(const Vector3 &tangent,
                    const Vector3 &from,
                    const Vector3 &to,
                    const double   spin)
    {
      const Vector3 t = turned(tangent, from, to);
      return unit(std::cos(spin) * (t - (t * to) * to) +
                  std::sin(spin) * cross_product_3d(to, t));
    }

    /** With the polymer at rest. Its axes keep the flow's mirror symmetry. */
    Films::Entry
    new_entry(const Contact     &contact,
              const double       gap,
              const GapShape    &curved,
              const unsigned int mode)
    {
      Films::Entry entry{contact, across(contact.normal), {}, mode};
      entry.film.shape = {gap, curved.reduced_radius(), curved.second_radius()};
      return entry;
    }

    /** The spheres' (V, omega), forecast for a share of the step. */
    PerBody<Vector6>
    forecast(const Suspension::State &state,
             const TimeStep          &step,
             const double             share)
    {
      PerBody<Vector6> velocities = state.drift;
      for (const int s : velocities.known())
        velocities[s] += share * step.extrapolation() *
                         (state.drift[s] - state.earlier_drift[s]);
      return velocities;
    }

    /** The mean of two bodies' angular velocities. */
    Vector3
    mean_spin(const NearPair &pair, const PerBody<Vector6> &velocities)
    {
      return angular_part(
               velocities[pair.second] +
               (pair.has_wall() ? Vector6() : velocities[pair.first])) /
             2;
    }
  } // namespace


  Films::Films(const Parameters &parameters, const Modes &modes)
    : parameters(parameters)
    , modes(has_high_order_polymer(parameters) ? modes : Modes())
  {
  }


  void
  Films::advance(const TimeStep       &step,
                 const Walls          &walls,
                 const Suspension     &bodies,
                 std::vector<Contact> &contacts)
  {
    const Suspension::State &suspension = bodies.state;
    const Bodies            &spheres    = suspension.spheres;
    const PerBody<Vector6>   at_middle  = forecast(suspension, step, 0.5),
                           at_end       = forecast(suspension, step, 1);

    // Advance one film, and take its loads back to the box's axes.
    const auto follow = [&](Entry          &entry,
                            Contact        &contact,
                            const GapShape &curved) {
      const Mode &mode = modes[entry.mode];

      NearPair middle = contact;
      middle.normal   = unit(entry.normal + contact.normal);
      middle.gap      = (entry.gap + contact.gap) / 2;

      const double half_spin =
        step.size / 2 * mean_spin(contact, at_middle) * middle.normal;
      const Vector3 tangent =
        carried_tangent(entry.tangent, entry.normal, middle.normal, half_spin);
      const Vector6 q =
        in_axes(axes_of(tangent, middle.normal),
                ContactPoint(middle, spheres, bodies.enclosure, walls.middle)
                  .relative_motion(at_middle));

      Film        &film      = entry.film;
      const double gap       = contact.effective_gap(parameters);
      const double mean_rate = std::log(gap / film.shape.gap) / step.size;
      film.bend(curved.reduced_radius(), curved.second_radius());
      film.advance({*mode.model,
                    mode.fluid.relaxation_time,
                    Lubrication::range_in_cells * parameters.domain.cell_size},
                   q,
                   gap,
                   step.size);
      static_cast<NearPair &>(entry) = contact;
      entry.tangent =
        carried_tangent(tangent, middle.normal, contact.normal, half_spin);

      // The centers' velocities are too coarse for the rate of a narrow gap.
      const Vector6 n = join(contact.normal, {});
      Vector6       expected =
        ContactPoint(contact, spheres, bodies.enclosure, walls.end)
          .relative_motion(at_end);
      expected +=
        ((2 * mean_rate - contact.opening_rate) * gap - expected * n) * n;

      FilmLoad &load       = contact.film;
      load.expected_motion = expected;
      load.excess += mode.fluid.polymer_viscosity /
                     parameters.fluid.polymer_viscosity *
                     in_axes(transpose(axes_of(entry.tangent, contact.normal)),
                             film.load - film.linear_load);
      load.hardening[entry.mode] =
        std::clamp(film.stiffness - 1, 0., most_hardening);
    };

    const std::vector<Entry> earlier = std::exchange(entries, {});
    for (Contact &contact : contacts)
      if (are_modelled() &&
          contact.gap < widest_gap_in_cells * parameters.domain.cell_size)
        {
          const double gap       = contact.effective_gap(parameters);
          const auto [same, end] = std::equal_range(
            earlier.begin(), earlier.end(), contact, std::less<NearPair>());
          const bool goes_on =
            same != end &&
            std::abs(std::log(gap / same->film.shape.gap)) < longest_leap;

          const GapShape curved(contact, spheres, bodies.enclosure);
          for (unsigned int m = 0; m < modes.size(); ++m)
            if (goes_on)
              follow(entries.emplace_back(same[m]), contact, curved);
            else
              entries.push_back(new_entry(contact, gap, curved, m));
        }
  }
} // namespace OldroydSpheres::internal
