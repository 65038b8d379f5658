#include <oldroyd_spheres/discretization/integrals.h>
#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/polymer/in_balls.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  std::vector<unsigned int>
  owned_nodes_in(const std::vector<Solid> &solids, const NodeLayout &nodes)
  {
    std::vector<unsigned int> result;
    for (const Solid &solid : route_for(solids, nodes).send(solids))
      for_each_node_in(
        solid, nodes, [&](double, const Vector3 &, const unsigned int n) {
          result.push_back(n);
        });
    std::sort(result.begin(), result.end());
    return result;
  }


  std::vector<Symmetric>
  integrals_over(const std::vector<Solid> &solids,
                 const double              width,
                 const NodeLayout         &nodes,
                 const TensorField        &field)
  {
    const TensorsAt<const double> values{values_of(field)};
    return integrate_over<Symmetric>(
      solids,
      width,
      nodes,
      [&](const double weight, const Vector3 &, const int n) {
        return weight * values[n];
      });
  }


  std::vector<double>
  largest_traces_in(const std::vector<Ball> &balls,
                    const NodeLayout        &nodes,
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
