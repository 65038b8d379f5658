#include <oldroyd_spheres/polymer/stencils.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** f' = sum over m of w_m (f_m - f_-m) / h, at second, fourth and sixth
     * order. */
    constexpr std::array<std::array<double, 3>, 3> difference_weights = {
      {{1. / 2, 0, 0}, {2. / 3, -1. / 12, 0}, {3. / 4, -3. / 20, 1. / 60}}};

    /** Where a TensorField keeps each entry. */
    constexpr int entries[3][3] = {{0, 3, 4}, {3, 1, 5}, {4, 5, 2}};

    /** Turns f_1 - f_-1 into a derivative times a node's volume. */
    double
    difference_scale(const Lattice &lattice)
    {
      return lattice.h * lattice.h / 2;
    }

    /** With the nodes up to @p reach away on either side. */
    void
    differentiate(const NodeLayout  &layout,
                  const NodeBatch   &batch,
                  const ScalarField &field,
                  const int          axis,
                  const int          reach,
                  BatchValues       &result)
    {
      AssertIndexRange(reach - 1, 3);
      AssertIndexRange(batch.length - 1, NodeBatch::max_length);

      const Lattice &lattice = layout.lattice;
      const auto    &weights = difference_weights[reach - 1];
      const double   w1 = weights[0] / lattice.h, w2 = weights[1] / lattice.h,
                   w3 = weights[2] / lattice.h;

      const int              n = batch.length;
      const NodeLayout::Line f = layout.line(field, batch.first, axis, reach);
      if (axis == 2)
        prefetch_after(f[3 + reach], n);
      OLDROYD_SPHERES_INDEPENDENT
      for (int i = 0; i < n; ++i)
        result[i] = w1 * (f[4][i] - f[2][i]) + w2 * (f[5][i] - f[1][i]) +
                    w3 * (f[6][i] - f[0][i]);
    }

    /** force += scale (f_1 - f_-1), for f averaged across the @p axis. */
    void
    add_normal_stress(const NodeLayout  &layout,
                      const Segment     &row,
                      const ScalarField &stress,
                      const int          axis,
                      const double       scale,
                      double *const      force)
    {
      // A wall does not stretch along itself, so the tension on it must do no
      // work.
      const bool is_beside_wall =
        row.first[2] == 1 || row.first[2] == layout.lattice.nz - 1;

      // The rows around a neighbor along the axis.
      const auto square = [&](const int along) {
        std::array<std::array<const double *, 3>, 3> rows = {};
        for (int a = 0; a < 3; ++a)
          for (int b = 0; b < 3; ++b)
            {
              NodeIndex d       = {};
              d[axis]           = along;
              d[(axis + 1) % 3] = a - 1;
              d[(axis + 2) % 3] = b - 1;
              if (axis < 2 && is_beside_wall)
                d[2] = 0;
              rows[a][b] =
                stress.begin() + layout.index(row.first, d[1], d[2]) + d[0];
            }
        return rows;
      };
      const auto above = square(1), below = square(-1);

      const int n = row.length;
      prefetch_after(above[2][2], n);
      OLDROYD_SPHERES_INDEPENDENT
      for (int i = 0; i < n; ++i)
        {
          const auto line = [&](const int a) {
            return (above[a][0][i] - below[a][0][i]) +
                   4 * (above[a][1][i] - below[a][1][i]) +
                   (above[a][2][i] - below[a][2][i]);
          };
          force[i] += scale / 36 * (line(0) + 4 * line(1) + line(2));
        }
    }

    /** force += scale (f_1 - f_-1), for f sharpened along the @p axis. */
    void
    add_shear_stress(const NodeLayout  &layout,
                     const Segment     &row,
                     const ScalarField &stress,
                     const int          axis,
                     const double       scale,
                     double *const      force)
    {
      const double far = -scale * shear_sharpening, near = scale - 2 * far;

      const int              n = row.length;
      const NodeLayout::Line f = layout.line(stress, row.first, axis, 2);
      if (axis > 0)
        prefetch_after(f[5], n);
      OLDROYD_SPHERES_INDEPENDENT
      for (int i = 0; i < n; ++i)
        force[i] += near * (f[4][i] - f[2][i]) + far * (f[5][i] - f[1][i]);

      // Past a wall that read a mirror image, in place of a straight line.
      for (const int side : {-1, 1})
        if (axis == 2 && !layout.lattice.is_interior(row.first[2] + side))
          for (int i = 0; i < n; ++i)
            force[i] += 2 * side * far * (f[3 + side][i] - f[3][i]);
    }
  } // namespace


  void
  shear_at_wall(const NodeLayout  &layout,
                const NodeBatch   &batch,
                const VectorField &u,
                BatchGradients    &gradient)
  {
    for (auto &row : gradient)
      for (BatchValues &entry : row)
        std::fill_n(entry.begin(), batch.length, 0);

    // The slope of the parabola through the wall's node and the next two.
    const int    inward = batch.first[2] == 0 ? 1 : -1;
    const double scale  = inward / (2 * layout.lattice.h);
    for (const unsigned int c : {0, 1})
      {
        const NodeLayout::Line f = layout.line(u[c], batch.first, 2);
        for (int i = 0; i < batch.length; ++i)
          gradient[c][2][i] =
            scale * (4 * f[3 + inward][i] - 3 * f[3][i] - f[3 + 2 * inward][i]);
      }
  }


  [[gnu::flatten]] void
  nodal_gradient(const NodeLayout  &layout,
                 const NodeBatch   &batch,
                 const VectorField &u,
                 BatchGradients    &gradient)
  {
    const int  k = batch.first[2];
    const auto differentiate_at =
      [&](const int plane, const int c, const int axis, BatchValues &result) {
        NodeBatch there = batch;
        there.first[2]  = plane;
        differentiate(layout, there, u[c], axis, 1, result);
      };

    for (int c = 0; c < 3; ++c)
      for (int axis = 0; axis < 3; ++axis)
        if (BatchValues &result = gradient[c][axis];
            layout.lattice.is_interior(k))
          differentiate_at(k, c, axis, result);
        else
          {
            const int   inward = k == 0 ? 1 : -1;
            BatchValues second;
            differentiate_at(k + inward, c, axis, result);
            differentiate_at(k + 2 * inward, c, axis, second);
            for (int i = 0; i < batch.length; ++i)
              result[i] = 2 * result[i] - second[i];
          }
  }


  [[gnu::flatten]] void
  wide_gradient(const NodeLayout  &layout,
                const NodeBatch   &batch,
                const VectorField &u,
                BatchGradients    &gradient)
  {
    const int k = batch.first[2], to_wall = std::min(k, layout.lattice.nz - k);
    if (to_wall == 0)
      return shear_at_wall(layout, batch, u, gradient);

    for (int c = 0; c < 3; ++c)
      for (int axis = 0; axis < 3; ++axis)
        differentiate(layout,
                      batch,
                      u[c],
                      axis,
                      axis < 2 ? 3 : std::min(3, to_wall),
                      gradient[c][axis]);

    // The flow is free of divergence only as the pressure mesh sees it.
    const int n = batch.length;
    for (int i = 0; i < n; ++i)
      {
        const double third =
          (gradient[0][0][i] + gradient[1][1][i] + gradient[2][2][i]) *
          (1. / 3);
        for (int c = 0; c < 3; ++c)
          gradient[c][c][i] -= third;
      }
  }


  [[gnu::flatten]] void
  add_divergence(const NodeLayout        &layout,
                 const Segment           &row,
                 const TensorField       &tensor,
                 const double             factor,
                 const VectorRow<double> &force)
  {
    const int    n     = row.length;
    const double scale = factor * difference_scale(layout.lattice);
    for (unsigned int c = 0; c < 3; ++c)
      {
        const NodeLayout::Line x = layout.line(
                                 tensor[entries[c][0]], row.first, 0),
                               y = layout.line(
                                 tensor[entries[c][1]], row.first, 1),
                               z = layout.line(
                                 tensor[entries[c][2]], row.first, 2);
        double *const f = force[c];
        prefetch_after(z[4], n);
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          f[i] += scale * ((x[4][i] - x[2][i]) + (y[4][i] - y[2][i]) +
                           (z[4][i] - z[2][i]));
      }
  }


  [[gnu::flatten]] void
  add_wide_divergence(const NodeLayout        &layout,
                      const Segment           &row,
                      const TensorField       &tensor,
                      const double             factor,
                      const VectorRow<double> &force)
  {
    const double scale = factor * difference_scale(layout.lattice);
    for (int c = 0; c < 3; ++c)
      for (int axis = 0; axis < 3; ++axis)
        if (axis == c)
          add_normal_stress(layout, row, tensor[c], axis, scale, force[c]);
        else
          add_shear_stress(
            layout, row, tensor[entries[c][axis]], axis, scale, force[c]);
  }


  [[gnu::flatten]] void
  add_laplacian(const NodeLayout    &layout,
                const Segment       &row,
                const ScalarField   &u,
                const double         viscosity,
                const double         withheld,
                double *const        force,
                std::vector<double> &scratch)
  {
    const auto rows  = layout.rows_around(u, row.first);
    const auto sides = [&](const int i) {
      return rows[0][1][i] + rows[2][1][i] + rows[1][0][i] + rows[1][2][i];
    };
    const auto diagonals = [&](const int i) {
      return rows[0][0][i] + rows[0][2][i] + rows[2][0][i] + rows[2][2][i];
    };

    // In h / 12: 32 at the node, -2 across a cell's face, -1 across its body.
    constexpr int margin = 8;
    const int     n      = row.length;
    scratch.resize(n + 2 * margin);
    double *const f = &scratch[margin];
    prefetch_after(rows[2][2], n);
    OLDROYD_SPHERES_INDEPENDENT
    for (int i = 0; i < n; ++i)
      f[i] = 32 * rows[1][1][i] -
             2 * (sides(i - 1) + sides(i + 1) + diagonals(i)) -
             diagonals(i - 1) - diagonals(i + 1);
    const double scale = layout.lattice.h / 12;
    if (withheld == 0)
      {
        for (int i = 0; i < n; ++i)
          force[i] += scale * viscosity * f[i];
        return;
      }

    for (int m = 0; m < margin; ++m)
      {
        f[n + m]  = f[m];
        f[-1 - m] = f[n - 1 - m];
      }

    // The short waves are half of what a node's value differs from Lagrange's
    // polynomial through the eight nearest nodes of the other parity.

    const double own    = scale * (viscosity - withheld / 2),
                 others = scale * withheld / (2 * 2048);
    OLDROYD_SPHERES_INDEPENDENT
    for (int i = 0; i < n; ++i)
      force[i] +=
        own * f[i] +
        others * (1225 * (f[i - 1] + f[i + 1]) - 245 * (f[i - 3] + f[i + 3]) +
                  49 * (f[i - 5] + f[i + 5]) - 5 * (f[i - 7] + f[i + 7]));
  }
} // namespace OldroydSpheres::internal
