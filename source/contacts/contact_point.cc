#include <oldroyd_spheres/contacts/contact_point.h>

namespace OldroydSpheres::internal
{
  ContactPoint::ContactPoint(const NearPair        &pair,
                             const Bodies          &spheres,
                             const Enclosure       &enclosure,
                             const UndisturbedFlow &flow)
    : normal(pair.normal)
  {
    const auto add_side = [&](const int s, const double sign, double gap) {
      const Vector3 arm = spheres[s].shape.reach(normal) + gap * normal;
      sides.push_back({s, sign, -sign * arm});
    };

    add_side(pair.second, 1, pair.gap / (pair.has_wall() ? 1 : 2));
    place = spheres[pair.second].center + sides[0].arm;
    if (pair.has_wall())
      wall_motion = join(enclosure.wall(pair.first).velocity(place, flow), {});
    else
      add_side(pair.first, -1, pair.gap / 2);
  }


  Vector3
  ContactPoint::separation() const
  {
    Vector3 sum;
    for (const Side &side : sides)
      sum -= side.sign * side.arm;
    return sum;
  }


  Vector6
  ContactPoint::relative_motion(const PerBody<Vector6> &velocities) const
  {
    Vector6 q = -wall_motion;
    for (const Side &side : sides)
      q += side.sign * shift_of_origin(side.arm) * velocities[side.sphere];
    return q;
  }


  void
  ContactPoint::add_to(RigidBodySystem &system,
                       const Matrix6   &R,
                       const Vector6   &known) const
  {
    for (const Side &row : sides)
      {
        const Matrix6 to_center =
          row.sign * transpose(shift_of_origin(row.arm));
        system.right_hand_side[row.sphere] -=
          to_center * (known - R * wall_motion);
        for (const Side &column : sides)
          system.blocks.push_back(
            {row.sphere,
             column.sphere,
             column.sign * to_center * R * shift_of_origin(column.arm)});
      }
  }


  void
  ContactPoint::exert(const Vector6 &load, PerBody<FluidLoad> &loads) const
  {
    for (const Side &side : sides)
      {
        const Vector3 force  = side.sign * linear_part(load);
        const Vector3 couple = side.sign * angular_part(load);

        FluidLoad &sum = loads[side.sphere];
        sum.force_and_torque +=
          join(force, couple + cross_product_3d(side.arm, force));

        // The force acts at this point. The couple comes from high and low
        // pressure, side by side in the gap.
        sum.first_moment +=
          outer_product(side.arm, force) +
          outer_product(cross_product_3d(normal, couple), normal);
      }
  }
} // namespace OldroydSpheres::internal
