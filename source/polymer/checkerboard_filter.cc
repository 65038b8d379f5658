#include <oldroyd_spheres/polymer/checkerboard_filter.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A second difference multiplies a wave by -4 q. */
    void
    filter_row(const NodeLayout  &layout,
               const Segment     &row,
               const ScalarField &field,
               const double       share,
               double *const      result)
    {
      const auto f = layout.rows_around(field, row.first);

      const auto d_y = [&](const int z, const int i) {
        return f[z][0][i] - 2 * f[z][1][i] + f[z][2][i];
      };
      const auto d_y_plus_d_z = [&](const int i) {
        return d_y(1, i) + f[0][1][i] - 2 * f[1][1][i] + f[2][1][i];
      };

      // f - share (d_y d_z + d_x (d_y + d_z)) f / 48
      const int n = row.length;
      OLDROYD_SPHERES_INDEPENDENT
      for (int i = 0; i < n; ++i)
        result[i] = f[1][1][i] - share / 48 *
                                   (d_y(0, i) - 2 * d_y(1, i) + d_y(2, i) +
                                    d_y_plus_d_z(i - 1) - 2 * d_y_plus_d_z(i) +
                                    d_y_plus_d_z(i + 1));
    }
  } // namespace


  double
  checkerboard_rate(const Modes                  &modes,
                    const std::vector<Symmetric> &C,
                    const double                  solvent,
                    const double                  grad_div)
  {
    double tension = 0, memory = 0;
    for (unsigned int m = 0; m < modes.size(); ++m)
      if (const double excess =
            trace(modes[m].stress_of(C[m])) - 2 * modes[m].modulus();
          excess > 0)
        {
          tension += excess;
          memory = std::max(memory, modes[m].relaxation_time);
        }
    const double growth =
      tension / (5 * solvent * (1 + 200 * solvent / grad_div));
    return growth * memory > 1 ? growth - 1 / memory : 0;
  }


  void
  filter_checkerboard(const NodeLayout &layout,
                      const double      share,
                      TensorField      &field)
  {
    layout.update_ghosts(field);

    std::vector<double> filtered(layout.partitioner->locally_owned_size());
    for (ScalarField &component : field)
      {
        for (const Segment &row : layout.rows)
          filter_row(layout, row, component, share, &filtered[row.offset]);
        std::copy(filtered.begin(), filtered.end(), component.begin());
      }
  }
} // namespace OldroydSpheres::internal
