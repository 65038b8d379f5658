#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/polymer/in_balls.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  std::vector<unsigned int>
  owned_nodes_in(const std::vector<Ball> &balls, const NodeMap &nodes)
  {
    std::vector<unsigned int> result;
    for (const Ball &ball : nodes.route_for(balls).send(balls))
      for (const Segment &piece : nodes.owned_in(ball))
        for (int i = 0; i < piece.length; ++i)
          result.push_back(piece.offset + i);
    std::sort(result.begin(), result.end());
    return result;
  }


  std::vector<Symmetric>
  integrals_over(const std::vector<Ball> &balls,
                 const double             width,
                 const NodeMap           &nodes,
                 const TensorField       &field)
  {
    // The ramp adds volume, which a smaller radius takes off again.
    std::vector<Ball> to_foot = balls;
    for (Ball &ball : to_foot)
      ball.radius += width / 2 - width * width / (12 * ball.radius);

    const double           h     = nodes.lattice().h;
    const Route            route = nodes.route_for(to_foot);
    std::vector<Symmetric> shares;
    for (const Ball &ball : route.send(to_foot))
      {
        Symmetric sum;
        for (const auto &[first, offset, length] : nodes.owned_in(ball))
          {
            const TensorsAt<const double> values{values_of(field, offset)};
            Vector3 arm = nodes.lattice().position(first) - ball.center;
            for (int i = 0; i < length; ++i, arm[0] += h)
              sum = sum + std::min(1., (ball.radius - arm.norm()) / width) *
                            values[i];
          }
        shares.push_back(h * h * h * sum);
      }

    std::vector<Symmetric> integrals(balls.size());
    route.send_back(shares.data(), integrals.data());
    return integrals;
  }


  std::vector<double>
  largest_traces_in(const std::vector<Ball> &balls,
                    const NodeMap           &nodes,
                    const TensorField       &factor)
  {
    const TensorsAt<const double> A{values_of(factor)};
    const Route                   route = nodes.route_for(balls);
    std::vector<double>           shares;
    for (const Ball &ball : route.send(balls))
      {
        double largest = 3;
        for (const auto &[first, offset, length] : nodes.owned_in(ball))
          for (int i = 0; i < length; ++i)
            largest =
              std::max(largest, trace(conformation_of(A[int(offset) + i])));
        shares.push_back(largest);
      }

    std::vector<double> traces(balls.size());
    route.send_back(
      shares.data(), traces.data(), [](const double a, const double b) {
        return std::max(a, b);
      });
    return traces;
  }
} // namespace OldroydSpheres::internal
