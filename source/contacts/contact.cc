#include <oldroyd_spheres/contacts/contact.h>
#include <oldroyd_spheres/contacts/gap_shape.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  Vector3
  turned(const Vector3 &v, const Vector3 &from, const Vector3 &to)
  {
    // Rodrigues' formula.
    const Vector3 axis   = cross_product_3d(from, to);
    const double  cosine = from * to;
    return cosine * v + cross_product_3d(axis, v) +
           (axis * v) / (1 + cosine) * axis;
  }


  Vector6
  carried_over(const Vector6 &load,
               const Vector3 &normal,
               const double   earlier_gap,
               const double   gap)
  {
    // The load along the normal goes as gap^(-1/5), by thin-film theory. The
    // rest goes as the root of the resistance, which keeps its energy. Both
    // fade out at the end of the range.
    const auto scales = [](const double at) {
      const double x = std::clamp(at, 1e-9, 1 - 1e-9);
      return std::pair((1 - x) / std::pow(x, 0.2),
                       std::sqrt((x - 1) * std::log(x)));
    };
    const auto   now = scales(gap), before = scales(earlier_gap);
    const double squeezing = now.first / before.first;
    const double sliding   = now.second / before.second;

    const Vector3 force = linear_part(load);
    const Vector3 along = (force * normal) * normal;
    return join(squeezing * along + sliding * (force - along),
                sliding * angular_part(load));
  }


  void
  Contact::inherit(const Contact     &earlier,
                   const double       range,
                   const unsigned int n_modes)
  {
    const auto carry = [&](const Vector6 &load) {
      return carried_over(
        join(turned(linear_part(load), earlier.normal, normal),
             turned(angular_part(load), earlier.normal, normal)),
        normal,
        earlier.gap / range,
        gap / range);
    };
    viscous_load = carry(earlier.viscous_load);
    for (unsigned int m = 0; m < n_modes; ++m)
      polymer_loads[m] = carry(earlier.polymer_loads[m]);
    opening_rate = earlier.opening_rate;
    is_new       = false;
  }


  double
  Contact::effective_gap(const Parameters &parameters) const
  {
    return std::max({gap,
                     parameters.method.minimal_gap,
                     1e-7 * parameters.spheres[second].radius});
  }


  ContactForce::ContactForce(const Contact           &contact,
                             const ContactLaw        &law,
                             const Bodies            &spheres,
                             const Enclosure         &enclosure,
                             const UndisturbedFlow   &flow,
                             const Parameters::Fluid &fluid,
                             const double             step_size)
    : point(contact, spheres, enclosure, flow)
    , viscosity(fluid.solvent_viscosity)
  {
    const double  R = contact.reduced_core(spheres);
    const Matrix6 D = GapShape(contact, spheres, enclosure).weights_over(R);
    resistance      = D * law.resistance(contact.normal) * D;

    Matrix3 strain;
    strain[0][2] = strain[2][0] =
      (flow.slope(point.place[2]) + flow.lag_slope(point.place[2])) / 2;
    drive = D * (D * law.drive(contact.normal, strain));

    // The grid is taken to miss as much of the film's excess as of its
    // resistance to squeezing, which is 6 pi R^2 / gap.
    const FilmLoad &film = contact.film;

    known = fluid.polymer_viscosity * law.coefficients[ContactLaw::squeeze] *
            contact.gap / (6 * pi * R * R) * film.excess;

    for (unsigned int m = 0; m < fluid.modes.size(); ++m)
      {
        // The excess is explicit. To keep a hardened film stable, its stiffness
        // acts on the difference from the expected motion. That has a margin of
        // two, and two more as the stress that is there acts on a changed gap.
        const RelaxationWeights weights(step_size /
                                        fluid.modes[m].relaxation_time);
        const double            added = 4 * film.hardening[m] * weights.end;
        lags.push_back({weights.decay * contact.polymer_loads[m] +
                          weights.start * contact.viscous_load -
                          added * (resistance * film.expected_motion + drive),
                        weights.end + added});

        viscosity += fluid.modes[m].viscosity * lags[m].instant_weight;
        known += fluid.modes[m].viscosity * lags[m].remembered;
      }
  }


  void
  ContactForce::add_to(RigidBodySystem &system) const
  {
    point.add_to(system, viscosity * resistance, viscosity * drive + known);
  }


  double
  ContactForce::apply(const PerBody<Vector6> &velocities,
                      Contact                &contact,
                      PerBody<FluidLoad>     &loads) const
  {
    contact.viscous_load =
      resistance * point.relative_motion(velocities) + drive;
    for (unsigned int m = 0; m < lags.size(); ++m)
      contact.polymer_loads[m] =
        lags[m].remembered + lags[m].instant_weight * contact.viscous_load;

    const Vector6 load = -(viscosity * contact.viscous_load + known);
    point.exert(load, loads);
    return load[0];
  }
} // namespace OldroydSpheres::internal
