#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/viscosity/plane_shift.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** In cells, for each plane of cells. */
    std::vector<Vector3>
    ways_of_planes(const std::vector<Displacement> &displacements,
                   const NodeLayout                &layout)
    {
      const Lattice      &lattice = layout.lattice;
      std::vector<double> sums(4UL * lattice.nz);
      for (const auto &[body, way] : displacements)
        for (int k = 0; k < lattice.nz; ++k)
          {
            const double distance =
              (lattice.height(k) + lattice.h / 2 - body.center[2]) /
              body.radius;
            const double weight = 1 / std::pow(1 + distance * distance, 2);
            for (unsigned int d = 0; d < 4; ++d)
              sums[4 * k + d] += weight * (d < 3 ? way[d] / lattice.h : 1);
          }
      sum_over_ranks(sums, layout.communicator);

      // What the walls make of the fields stays with the walls.
      const Channel &channel = layout.region.channel;
      const double   across =
        channel.has_immersed_walls() ? 0 : NodeLayout::reach - 1;
      std::vector<Vector3> ways(lattice.nz);
      for (std::size_t k = 0; k < ways.size() && channel.cylinders.empty(); ++k)
        for (unsigned int d = 0; d < 3 && sums[4 * k + 3] > 0; ++d)
          {
            const double cells = sums[4 * k + d] / sums[4 * k + 3];
            ways[k][d] = d == 0 ? cells : std::clamp(cells, -across, across);
          }
      return ways;
    }

    /** One row of cells, from the eight around the place that it came from. */
    void
    fetch_row(const ScalarField   &old,
              const Segment       &row,
              const Vector3       &way,
              const NodeLayout    &layout,
              std::vector<double> &scratch,
              double *const        result)
    {
      const int n = row.length, k = row.first[2], top = layout.lattice.nz - 1;
      const int dx = int(std::floor(-way[0])), dy = int(std::floor(-way[1])),
                dz   = int(std::floor(-way[2]));
      const double x = -way[0] - dx, y = -way[1] - dy, z = -way[2] - dz;
      const auto   source = [&](const int j, const int up) {
        return old.begin() + layout.index(row.first,
                                          dy + j,
                                          std::clamp(k + dz + up, 0, top) - k);
      };
      const double *const a = source(0, 0), *const b = source(1, 0),
                          *const c = source(0, 1), *const d = source(1, 1);

      scratch.resize(2UL * n);
      for (int i = 0; i < n; ++i)
        scratch[i] =
          (1 - z) * (a[i] + y * (b[i] - a[i])) + z * (c[i] + y * (d[i] - c[i]));
      std::copy_n(scratch.begin(), n, scratch.begin() + n);
      const double *const from = &scratch[(dx % n + n) % n];
      for (int i = 0; i < n; ++i)
        result[i] = from[i] + x * (from[i + 1] - from[i]);
    }
  } // namespace

  void
  follow_bodies(const std::vector<Displacement>     &displacements,
                const NodeLayout                    &layout,
                const dealii::ArrayView<ScalarField> fields)
  {
    constexpr double           negligible_cells = 0.01;
    const std::vector<Vector3> ways = ways_of_planes(displacements, layout);
    if (!on_any_rank(std::any_of(ways.begin(),
                                 ways.end(),
                                 [](const Vector3 &way) {
                                   return way.norm() > negligible_cells;
                                 }),
                     layout.communicator))
      return;

    ScalarField         old(layout.partitioner);
    std::vector<double> scratch;
    for (ScalarField &field : fields)
      {
        std::copy(field.begin(), field.end(), old.begin());
        old.update_ghost_values();
        for (const Segment &row : layout.rows)
          if (row.first[2] < layout.lattice.nz)
            fetch_row(old,
                      row,
                      ways[row.first[2]],
                      layout,
                      scratch,
                      field.begin() + row.offset);
      }
  }
} // namespace OldroydSpheres::internal
