#include <oldroyd_spheres/spheres/contact.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  void
  Contact::inherit(const Contact &earlier, const double range)
  {
    // The polymer carries its load into the new gap. That along the normal goes
    // as gap^(-1/5), by thin-film theory. The rest goes as the root of the
    // resistance, which keeps its energy. Both fade out at the end of the
    // range.
    const auto scales = [range](const double gap) {
      const double x = std::clamp(gap / range, 1e-9, 1 - 1e-9);
      return std::pair((1 - x) / std::pow(x, 0.2),
                       std::sqrt((x - 1) * std::log(x)));
    };
    const auto   now = scales(gap), before = scales(earlier.gap);
    const double squeezing = now.first / before.first;
    const double sliding   = now.second / before.second;

    // Rodrigues' formula for the least rotation from one normal to the other.
    const Vector3 axis   = cross_product_3d(earlier.normal, normal);
    const double  cosine = earlier.normal * normal;
    const auto    turn   = [&](const Vector3 &v) {
      return cosine * v + cross_product_3d(axis, v) +
             (axis * v) / (1 + cosine) * axis;
    };
    const auto carry_over = [&](const Vector6 &load) {
      const Vector3 force = turn(linear_part(load));
      const Vector3 along = (force * normal) * normal;
      return join(squeezing * along + sliding * (force - along),
                  sliding * turn(angular_part(load)));
    };

    viscous_load = carry_over(earlier.viscous_load);
    polymer_load = carry_over(earlier.polymer_load);
    opening_rate = earlier.opening_rate;
    is_new       = false;
  }


  ContactForce::ContactForce(const Contact             &contact,
                             const ContactLaw          &law,
                             const std::vector<Sphere> &spheres,
                             const UndisturbedFlow     &flow,
                             const Parameters::Fluid   &fluid,
                             const double               step_size)
    : resistance(law.resistance(contact.normal))
    , solvent_viscosity(fluid.solvent_viscosity)
    , polymer_viscosity(fluid.polymer_viscosity)
  {
    const Vector3 &n        = contact.normal;
    const auto     add_side = [&](const int s, const double sign, double gap) {
      sides.push_back(
        {unsigned(s), sign, -sign * (spheres[s].radius + gap) * n});
    };

    add_side(contact.second, 1, contact.gap / (contact.has_wall() ? 1 : 2));
    const double z = spheres[contact.second].center[2] + sides[0].arm[2];
    if (contact.has_wall())
      wall_motion[0] = flow.couette(z);
    else
      add_side(contact.first, -1, contact.gap / 2);

    Matrix3 strain;
    strain[0][2] = strain[2][0] = flow.slope(z) / 2;
    drive                       = law.drive(n, strain);

    if (polymer_viscosity > 0)
      {
        const RelaxationWeights weights(step_size / fluid.relaxation_time);
        remembered = weights.decay * contact.polymer_load +
                     weights.start * contact.viscous_load;
        instant_weight = weights.end;
      }
  }


  void
  ContactForce::add_to(RigidBodySystem &system) const
  {
    const double viscosity =
      solvent_viscosity + instant_weight * polymer_viscosity;
    const Vector6 known = viscosity * (drive - resistance * wall_motion) +
                          polymer_viscosity * remembered;

    for (const Side &row : sides)
      {
        const Matrix6 to_center =
          row.sign * transpose(shift_of_origin(row.arm));
        system.right_hand_side[row.sphere] -= to_center * known;
        for (const Side &column : sides)
          system.blocks.push_back({row.sphere,
                                   column.sphere,
                                   viscosity * column.sign * to_center *
                                     resistance * shift_of_origin(column.arm)});
      }
  }


  Vector6
  ContactForce::relative_motion(const std::vector<Vector6> &velocities) const
  {
    Vector6 q = -wall_motion;
    for (const Side &side : sides)
      q += side.sign * shift_of_origin(side.arm) * velocities[side.sphere];
    return q;
  }


  double
  ContactForce::apply(const std::vector<Vector6> &velocities,
                      Contact                    &contact,
                      std::vector<Sphere>        &spheres) const
  {
    contact.viscous_load = resistance * relative_motion(velocities) + drive;
    contact.polymer_load = remembered + instant_weight * contact.viscous_load;
    const Vector6 load   = -solvent_viscosity * contact.viscous_load -
                         polymer_viscosity * contact.polymer_load;

    for (const Side &side : sides)
      {
        const Vector3 force  = side.sign * linear_part(load);
        const Vector3 couple = side.sign * angular_part(load);

        Sphere &sphere = spheres[side.sphere];
        sphere.force += force;
        sphere.torque += couple + cross_product_3d(side.arm, force);

        // The force acts at the point of contact. The couple comes from high
        // and low pressure, side by side in the gap.
        const Vector3 &n = contact.normal;
        sphere.stresslet += outer_product(side.arm, force) +
                            outer_product(cross_product_3d(n, couple), n);
      }
    return load[0];
  }
} // namespace OldroydSpheres::internal
