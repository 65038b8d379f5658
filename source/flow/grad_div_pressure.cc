#include <oldroyd_spheres/flow/grad_div_pressure.h>

namespace OldroydSpheres::internal
{
  void
  add_grad_div_pressure(const NodeLayout  &layout,
                        const double       coefficient,
                        const VectorField &velocity,
                        ScalarField       &pressure)
  {
    // Along each axis, the weights of the nodes -1, 0 and 1 in the cells' mean
    // value and mean slope.
    struct Weights
    {
      std::array<double, 3> value, slope;
    };
    constexpr Weights both_sides = {{0.25, 0.5, 0.25}, {-0.5, 0, 0.5}},
                      above      = {{0, 0.5, 0.5}, {0, -1, 1}},
                      below      = {{0.5, 0.5, 0}, {-1, 1, 0}};

    const Lattice &lattice = layout.lattice;
    for (const auto &[first, offset, length] : layout.rows)
      {
        const Weights &x = both_sides, &y = both_sides,
                      &z = first[2] == 0          ? above :
                           first[2] == lattice.nz ? below :
                                                    both_sides;
        for (int n = 0; n < 27; ++n)
          {
            const int     i = n % 3, j = n / 3 % 3, k = n / 9;
            const Vector3 weights =
              -coefficient / lattice.h *
              Vector3({x.slope[i] * y.value[j] * z.value[k],
                       x.value[i] * y.slope[j] * z.value[k],
                       x.value[i] * y.value[j] * z.slope[k]});
            const auto u =
              values_of(velocity, layout.index(first, j - 1, k - 1) + i - 1);
            for (int m = 0; m < length; ++m)
              pressure.local_element(offset + m) += weights[0] * u[0][m] +
                                                    weights[1] * u[1][m] +
                                                    weights[2] * u[2][m];
          }
      }
  }
} // namespace OldroydSpheres::internal
