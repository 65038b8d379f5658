#pragma once

#include <oldroyd_spheres/discretization/node_map.h>

namespace OldroydSpheres::internal
{
  /**
   * Integrate over each of this rank's @p balls, wherever their nodes are. The
   * edge is a ramp of the given @p width. Collective.
   *
   * term(weight, arm from the center, local index) gives a node's share.
   */
  template <typename Value, typename Term>
  std::vector<Value>
  integrate_over(std::vector<Ball> balls,
                 const double      width,
                 const NodeMap    &nodes,
                 const Term       &term)
  {
    // The ramp adds volume, which a smaller radius takes off again.
    for (Ball &ball : balls)
      ball.radius += width / 2 - width * width / (12 * ball.radius);

    const double       h     = nodes.lattice().h;
    const Route        route = nodes.route_for(balls);
    std::vector<Value> shares;
    for (const Ball &ball : route.send(balls))
      {
        Value sum = {};
        for (const auto &[first, offset, length] : nodes.owned_in(ball))
          {
            Vector3 arm = nodes.lattice().position(first) - ball.center;
            for (int i = 0; i < length; ++i, arm[0] += h)
              sum =
                sum + term(h * h * h *
                             std::min(1., (ball.radius - arm.norm()) / width),
                           arm,
                           offset + i);
          }
        shares.push_back(sum);
      }

    std::vector<Value> integrals(balls.size());
    route.send_back(shares.data(), integrals.data());
    return integrals;
  }
} // namespace OldroydSpheres::internal
