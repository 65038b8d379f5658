#pragma once

#include <oldroyd_spheres/base/ellipsoid.h>
#include <oldroyd_spheres/discretization/node_layout.h>

namespace OldroydSpheres::internal
{
  inline Ball
  ball_around(const Solid &solid)
  {
    return {solid.center, solid.shape.largest_radius()};
  }

  /** Takes each solid to the ranks that may own nodes in it. Collective. */
  inline Route
  route_for(const std::vector<Solid> &solids, const NodeLayout &nodes)
  {
    std::vector<Ball> balls(solids.size());
    std::transform(solids.begin(), solids.end(), balls.begin(), ball_around);
    return nodes.route_for(balls);
  }

  /**
   * Call visit(depth, arm from the center, local index) for the owned nodes in
   * a solid.
   */
  template <typename Visitor>
  void
  for_each_node_in(const Solid      &solid,
                   const NodeLayout &nodes,
                   const Visitor    &visit)
  {

    const double h = nodes.lattice.h;
    for (const auto &[first, offset, length] :
         nodes.owned_in(ball_around(solid)))
      {
        Vector3 arm = nodes.lattice.position(first) - solid.center;
        for (int i = 0; i < length; ++i, arm[0] += h)
          if (const double depth = solid.shape.depth(arm);
              depth > -2 * Lattice::round_off * h)
            visit(depth, arm, offset + i);
      }
  }

  /**
   * Integrate over each of this rank's @p solids, wherever their nodes are. The
   * edge is a ramp of the given @p width. Collective.
   *
   * term(weight, arm from the center, local index) gives a node's share.
   */
  template <typename Value, typename Term>
  std::vector<Value>
  integrate_over(std::vector<Solid> solids,
                 const double       width,
                 const NodeLayout  &nodes,
                 const Term        &term)
  {
    // The ramp adds volume, which a smaller radius takes off again. But no
    // solid shrinks.
    for (auto &[center, shape] : solids)
      shape = shape.grown(width / 2 -
                          width * width /
                            (12 * std::max(shape.mean_radius(), width / 6)));

    const double       cell  = std::pow(nodes.lattice.h, 3);
    const Route        route = route_for(solids, nodes);
    std::vector<Value> shares;
    for (const Solid &solid : route.send(solids))
      {
        Value sum = {};
        for_each_node_in(
          solid,
          nodes,
          [&](const double depth, const Vector3 &arm, const unsigned int n) {
            sum = sum + term(cell * std::min(1., depth / width), arm, n);
          });
        shares.push_back(sum);
      }

    std::vector<Value> integrals(solids.size());
    route.send_back(shares.data(), integrals.data());
    return integrals;
  }
} // namespace OldroydSpheres::internal
