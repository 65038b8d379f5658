#include <oldroyd_spheres/flow/wall_preconditioner.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  WallPreconditioner::WallPreconditioner(const ImmersedWalls &walls,
                                         const Mobility      &mobility)
  {
    const std::size_t size = walls.part_size(), n_markers = size / 3;
    std::vector<dealii::TransposeTable<float>> matrices(
      walls.size() / (2 * size), {size, size});

    // A wave's first part probes a force across the axis. Its second part
    // probes one along the axis at the same time, as the constant wave has no
    // others.
    for (std::size_t probe = 0; probe < 2 * n_markers; ++probe)
      {
        const std::size_t        marker  = probe % n_markers;
        std::vector<std::size_t> columns = {2 * n_markers + marker};
        if (probe < n_markers)
          columns = {(1 - walls.axis) * n_markers + marker,
                     walls.axis * n_markers + marker};

        PointVector forces(walls.size());
        for (std::size_t wave = 0; wave < matrices.size(); ++wave)
          for (std::size_t part = 0; part < columns.size(); ++part)
            forces[(2 * wave + part) * size + columns[part]] = 1;

        const PointVector velocities = mobility(forces);
        for (std::size_t wave = 0; wave < matrices.size(); ++wave)
          for (std::size_t part = 0; part < columns.size(); ++part)
            std::copy_n(&velocities[(2 * wave + part) * size],
                        size,
                        &matrices[wave](0, columns[part]));
      }

    for (dealii::TransposeTable<float> &matrix : matrices)
      {
        blocks.push_back(factored_solver(matrix));
        matrix.reinit(0, 0);
      }
  }


  PointVector
  WallPreconditioner::solve(PointVector slip, const double factor) const
  {
    slip *= factor;
    for (std::size_t wave = 0; wave < blocks.size(); ++wave)
      {
        const std::size_t size  = slip.size() / blocks.size();
        double *const     first = &slip[wave * size];
        if (std::any_of(first, first + size, [](const double value) {
              return value != 0;
            }))
          blocks[wave](first, 2);
      }
    return slip;
  }
} // namespace OldroydSpheres::internal
