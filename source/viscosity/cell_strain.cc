#include <oldroyd_spheres/base/vectorize.h>
#include <oldroyd_spheres/viscosity/cell_strain.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The weights that make the squares of the modes xy and xyz their share of
     * the integral of |grad u|^2. */
    const double bilinear = std::sqrt(1. / 6), trilinear = std::sqrt(1. / 48);

    const double root_2 = std::sqrt(2.);

    /** The rows along the four edges of a batch of cells, with y running faster
     * than z. */
    template <typename Vector>
    auto
    edges_of(Vector &values, const NodeBatch &cells, const NodeLayout &layout)
    {
      const auto at = [&](const int dy, const int dz) {
        return values.begin() + layout.index(cells.first, dy, dz);
      };
      return std::array{at(0, 0), at(1, 0), at(0, 1), at(1, 1)};
    }
  } // namespace

  CellStrain::CellStrain(const NodeLayout &layout, const double grad_div)
    : layout(layout)
    // Over all cells, |G|^2 adds up to 2 D : D - (tr G)^2. So the normal
    // components must add (grad_div - 1) (tr G)^2 = (2 sqrt(2) c + 3 c^2) (tr
    // G)^2.
    , c((std::sqrt(3 * grad_div - 1) - std::sqrt(2.)) / 3)
  {
    Assert(grad_div >= 1, dealii::ExcNotImplemented());
  }

  void
  CellStrain::evaluate(const NodeBatch   &cells,
                       const VectorField &velocity,
                       const double       shear_rate,
                       Batch             &E) const
  {
    const double over_h = 1 / layout.lattice.h;
    const double first = over_h / 4, second = bilinear * over_h / 2,
                 third = trilinear * over_h;
    alignas(64) BatchValues G[3][3];
    for (unsigned int d = 0; d < 3; ++d)
      {
        const auto         u         = edges_of(velocity[d], cells, layout);
        BatchValues *const hourglass = &E[6 + 4 * d];
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < cells.length; ++i)
          {
            // Sums and differences along x, on each edge.
            const double s0 = u[0][i + 1] + u[0][i], d0 = u[0][i + 1] - u[0][i],
                         s1 = u[1][i + 1] + u[1][i], d1 = u[1][i + 1] - u[1][i],
                         s2 = u[2][i + 1] + u[2][i], d2 = u[2][i + 1] - u[2][i],
                         s3 = u[3][i + 1] + u[3][i], d3 = u[3][i + 1] - u[3][i];
            G[d][0][i]      = first * ((d3 + d2) + (d1 + d0));
            G[d][1][i]      = first * ((s3 - s2) + (s1 - s0));
            G[d][2][i]      = first * ((s3 + s2) - (s1 + s0));
            hourglass[0][i] = second * ((d3 - d2) + (d1 - d0));
            hourglass[1][i] = second * ((d3 + d2) - (d1 + d0));
            hourglass[2][i] = second * ((s3 - s2) - (s1 - s0));
            hourglass[3][i] = third * ((d3 - d2) - (d1 - d0));
          }
      }
    OLDROYD_SPHERES_INDEPENDENT
    for (int i = 0; i < cells.length; ++i)
      {
        const double compression = c * (G[0][0][i] + G[1][1][i] + G[2][2][i]);
        for (unsigned int d = 0; d < 3; ++d)
          E[d][i] = root_2 * G[d][d][i] + compression;
        E[3][i] = G[0][1][i] + G[1][0][i];
        E[4][i] = G[0][2][i] + G[2][0][i] + shear_rate;
        E[5][i] = G[1][2][i] + G[2][1][i];
      }
  }

  void
  CellStrain::add_force(const NodeBatch &cells,
                        const Batch     &stress,
                        VectorField     &force) const
  {
    // This is evaluate(), transposed.
    const int    n     = cells.length;
    const double area  = -layout.lattice.h * layout.lattice.h;
    const double first = area / 4, second = bilinear * area / 2,
                 third = trilinear * area;
    for (unsigned int d = 0; d < 3; ++d)
      {
        alignas(64) BatchValues normal, left[4], right[4];
        for (int i = 0; i < n; ++i)
          normal[i] = root_2 * stress[d][i] +
                      c * (stress[0][i] + stress[1][i] + stress[2][i]);
        const auto on_face = [&](const unsigned int axis) {
          return axis == d ? normal.data() : stress[2 + d + axis].data();
        };
        const std::array<const double *, 3> traction = {
          on_face(0), on_face(1), on_face(2)};
        const BatchValues *const hourglass = &stress[6 + 4 * d];

        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          for (int edge = 0; edge < 4; ++edge)
            {
              const double y = edge % 2 == 0 ? -1 : 1, z = edge < 2 ? -1 : 1;
              const double of_sum =
                first * (y * traction[1][i] + z * traction[2][i]) +
                second * y * z * hourglass[2][i];
              const double of_difference =
                first * traction[0][i] +
                second * (y * hourglass[0][i] + z * hourglass[1][i]) +
                third * y * z * hourglass[3][i];
              left[edge][i]  = of_sum - of_difference;
              right[edge][i] = of_sum + of_difference;
            }

        const auto f = edges_of(force[d], cells, layout);
        for (int edge = 0; edge < 4; ++edge)
          {
            f[edge][0] += left[edge][0];
            for (int i = 1; i < n; ++i)
              f[edge][i] += left[edge][i] + right[edge][i - 1];
            f[edge][n] += right[edge][n - 1];
          }
      }
  }

  Symmetric
  CellStrain::tensor_of(const std::array<double, 6> &s) const
  {
    return Symmetric{
             root_2 * s[0], root_2 * s[1], root_2 * s[2], s[3], s[4], s[5]} +
           c * (s[0] + s[1] + s[2]) * identity;
  }
} // namespace OldroydSpheres::internal
