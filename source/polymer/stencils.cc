#include <oldroyd_spheres/polymer/stencils.h>

namespace OldroydSpheres::internal
{
  namespace
  {


    /** With the nodes up to @p reach away on either side. */
    void
    differentiate(const NodeLayout        &layout,
                  const NodeBatch         &batch,
                  const ScalarField       &field,
                  const int                axis,
                  const DifferenceWeights &all_weights,
                  const int                reach,
                  BatchValues             &result)
    {
      AssertIndexRange(reach - 1, 3);
      AssertIndexRange(batch.length - 1, NodeBatch::max_length);

      const Lattice &lattice = layout.lattice;
      const auto    &weights = all_weights[reach - 1];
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
        differentiate(layout, there, u[c], axis, plain_differences, 1, result);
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
  wide_gradient(const NodeLayout        &layout,
                const NodeBatch         &batch,
                const VectorField       &u,
                const DifferenceWeights &weights,
                BatchGradients          &gradient)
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
                      weights,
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
    constexpr int entries[3][3] = {{0, 3, 4}, {3, 1, 5}, {4, 5, 2}};
    const int     n             = row.length;

    // Centered differences, times a node's volume.
    const double scale = factor * layout.lattice.h * layout.lattice.h / 2;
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
    constexpr int entries[3][3] = {{0, 3, 4}, {3, 1, 5}, {4, 5, 2}};
    const int     n             = row.length;

    // The centered difference of f plus its weighted second differences, times
    // a node's volume.
    const double scale  = factor * layout.lattice.h * layout.lattice.h / 2;
    const double far    = scale * own_axis_smoothing,
                 beside = scale * cross_smoothing,
                 near   = scale - 2 * far - 4 * beside;

    // A wall does not stretch along itself, so the tension on it must do no
    // work.
    const bool is_beside_wall =
      row.first[2] == 1 || row.first[2] == layout.lattice.nz - 1;

    for (unsigned int c = 0; c < 3; ++c)
      for (int axis = 0; axis < 3; ++axis)
        {
          // The values so far along the axis, and along the next two.
          const auto at =
            [&](const int along, const int second = 0, const int third = 0) {
              NodeIndex d       = {};
              d[axis]           = along;
              d[(axis + 1) % 3] = second;
              d[(axis + 2) % 3] = third;
              if (axis < 2 && is_beside_wall)
                d[2] = 0;

              return tensor[entries[c][axis]].begin() +
                     layout.index(row.first, d[1], d[2]) + d[0];
            };
          const auto cross = [&](const int along) {
            return std::array{at(along),
                              at(along, 1),
                              at(along, -1),
                              at(along, 0, 1),
                              at(along, 0, -1),
                              at(2 * along)};
          };
          const auto above = cross(1), below = cross(-1);

          double *const f = force[c];
          // The rows that the next call is the first to need.
          if (axis == 1)
            for (const double *const newest : {above[1], above[2], above[5]})
              prefetch_after(newest, n);
          else if (axis == 2)
            for (const double *const newest :
                 {above[3], below[3], above[5], below[5], at(0)})
              prefetch_after(newest, n);
          else if (c == 0)
            for (const double *const newest : {above[1], above[3], above[4]})
              prefetch_after(newest, n);

          OLDROYD_SPHERES_INDEPENDENT
          for (int i = 0; i < n; ++i)
            {
              const auto difference = [&](const int m) {
                return above[m][i] - below[m][i];
              };
              f[i] += near * difference(0) + far * difference(5) +
                      beside * (difference(1) + difference(2) + difference(3) +
                                difference(4));
            }

          // Past a wall that read a mirror image, in place of a straight line.
          for (const int side : {-1, 1})
            if (axis == 2 && !layout.lattice.is_interior(row.first[2] + side))
              {
                const double *const wall = at(side), *const here = at(0);
                for (int i = 0; i < n; ++i)
                  f[i] += 2 * side * far * (wall[i] - here[i]);
              }
        }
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
    std::array<std::array<const double *, 3>, 3> rows = {};
    for (int dz = -1; dz <= 1; ++dz)
      for (int dy = -1; dy <= 1; ++dy)
        rows[dz + 1][dy + 1] = u.begin() + layout.index(row.first, dy, dz);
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
