#include <oldroyd_spheres/polymer/constitutive_model.h>
#include <oldroyd_spheres/polymer/stencils.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    std::array<Surroundings, 3>
    surroundings(const VectorField &u, const Neighbors &neighbors)
    {
      return {{{u[0], neighbors}, {u[1], neighbors}, {u[2], neighbors}}};
    }

    /** The one row under a stencil that earlier runs have not read. */
    void
    prefetch_ahead(const ScalarField &field, const Run &run, const int dy)
    {
      prefetch_after(field.begin() + run.neighbors[neighbor(0, dy, 1)],
                     run.length);
    }

    /** The value one node along axis a, and optionally one along b. */
    double
    shifted(const Surroundings &f,
            const int           i,
            const int           a,
            const int           along_a,
            const int           b       = 0,
            const int           along_b = 0)
    {
      const auto offset = [&](const int axis) {
        return (a == axis ? along_a : 0) + (b == axis ? along_b : 0);
      };
      return f(i, offset(0), offset(1), offset(2));
    }
  } // namespace


  [[gnu::flatten]] void
  nodal_gradient(const Run         &run,
                 const VectorField &u,
                 const double       h,
                 BatchGradients    &gradient)
  {
    const int    n     = run.length;
    const double scale = 1 / (2 * h);
    for (unsigned int c = 0; c < 3; ++c)
      if (run.inward.empty())
        {
          const Surroundings f(u[c], run.neighbors);
          prefetch_ahead(u[c], run, 0);
          OLDROYD_SPHERES_INDEPENDENT
          for (int i = 0; i < n; ++i)
            for (unsigned int d = 0; d < 3; ++d)
              gradient[c][d][i] = scale * f.differences(i)[d];
        }
      else
        {
          const Surroundings first(u[c], run.inward[0]),
            second(u[c], run.inward[1]);
          for (int i = 0; i < n; ++i)
            for (unsigned int d = 0; d < 3; ++d)
              gradient[c][d][i] = scale * (2 * first.differences(i)[d] -
                                           second.differences(i)[d]);
        }
  }


  void
  shear_at_wall(const Run         &run,
                const VectorField &u,
                const double       h,
                BatchGradients    &gradient)
  {
    for (auto &row : gradient)
      for (BatchValues &entry : row)
        std::fill_n(entry.begin(), run.length, 0);

    // The slope of the parabola through the wall's node and the next two.
    const int inward = run.first[2] == 0 ? 1 : -1;
    for (const unsigned int c : {0, 1})
      {
        const Surroundings f(u[c], run.inward[0]);
        for (int i = 0; i < run.length; ++i)
          gradient[c][2][i] =
            inward *
            (4 * f(i, 0, 0, 0) - 3 * f(i, 0, 0, -inward) - f(i, 0, 0, inward)) /
            (2 * h);
      }
  }


  [[gnu::flatten]] void
  weak_divergence(const Run         &run,
                  const TensorField &tensor,
                  const double       factor,
                  const double       h,
                  VectorField       &force)
  {
    constexpr int rows[3][3] = {{0, 3, 4}, {3, 1, 5}, {4, 5, 2}};
    const int     n          = run.length;

    // Centered differences, times a node's volume. Walls take no force.
    const double scale = run.inward.empty() ? factor * h * h / 2 : 0;
    for (unsigned int c = 0; c < 3; ++c)
      {
        const Surroundings x(tensor[rows[c][0]], run.neighbors);
        const Surroundings y(tensor[rows[c][1]], run.neighbors);
        const Surroundings z(tensor[rows[c][2]], run.neighbors);
        double *const      f = force[c].begin() + run.offset;
        prefetch_ahead(tensor[rows[c][2]], run, 0);
        prefetch_after(f, n);
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          f[i] = scale * (x.differences(i)[0] + y.differences(i)[1] +
                          z.differences(i)[2]);
      }
  }


  [[gnu::flatten]] void
  velocity_along_path(const Run         &run,
                      const VectorField &u,
                      const double       step,
                      const double       h,
                      VectorField       &w)
  {
    const int    n     = run.length;
    const double scale = step / (4 * h);
    const auto   v     = values_of(u, run.offset);
    for (unsigned int c = 0; c < 3; ++c)
      {
        const Surroundings f(u[c], run.neighbors);
        double *const      result = w[c].begin() + run.offset;
        prefetch_ahead(u[c], run, 1);
        prefetch_after(result, n);
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          {
            const auto [dx, dy, dz] = f.differences(i);
            result[i]               = f(i, 0, 0, 0) -
                        scale * (v[0][i] * dx + v[1][i] * dy + v[2][i] * dz);
          }
      }
  }


  [[gnu::flatten]] WaveStencil::WaveStencil(const Run         &run,
                                            const VectorField &velocity,
                                            const double       step,
                                            const double       h,
                                            const bool         is_first)
    : run(run)
    , earlier_weight(is_first ? 0 : -1)
  {
    // With one-sided differences D+ and D-, and centered ones D,
    //   W phi = sum over a of D-_a (mean of u_a^2 on the edge) D+_a phi
    //         + sum over a != b of D_b (u_a u_b D_a phi).
    const double first_order  = is_first ? step / (2 * h) : 0;
    const double second_order = (is_first ? 0.5 : 1) * step * step / (h * h);
    const int    n            = run.length;
    const auto   u            = surroundings(velocity, run.neighbors);

    std::fill_n(center.begin(), n, is_first ? 1 : 2);
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis)
      {
        const int a = (axis + 1) % 3, b = (axis + 2) % 3;
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          {
            const double here  = u[axis](i, 0, 0, 0);
            const double below = shifted(u[axis], i, axis, -1);
            const double above = shifted(u[axis], i, axis, 1);
            const double lower =
              second_order / 2 * (here * here + below * below);
            const double upper =
              second_order / 2 * (here * here + above * above);
            faces[axis][0][i] = lower + first_order * here;
            faces[axis][1][i] = upper - first_order * here;

            const auto product = [&](const int along, const int side) {
              return second_order / 4 * shifted(u[a], i, along, side) *
                     shifted(u[b], i, along, side);
            };
            edges[axis][0][i] = product(a, -1) + product(b, -1);
            edges[axis][1][i] = -product(a, 1) - product(b, -1);
            edges[axis][2][i] = -product(a, -1) - product(b, 1);
            edges[axis][3][i] = product(a, 1) + product(b, 1);

            // The edges' weights add up to zero.
            center[i] -= lower + upper;
          }
      }
  }


  [[gnu::flatten]] void
  WaveStencil::apply(const ScalarField &field,
                     const ScalarField &earlier,
                     ScalarField       &result) const
  {
    const Surroundings  phi(field, run.neighbors);
    const double *const old    = earlier.begin() + run.offset;
    double *const       out    = result.begin() + run.offset;
    const int           n      = run.length;
    const double        weight = earlier_weight;
    prefetch_ahead(field, run, 1);
    prefetch_after(out, n);

    OLDROYD_SPHERES_INDEPENDENT
    for (int i = 0; i < n; ++i)
      {
        const auto around = [&](const int axis) {
          const int a = (axis + 1) % 3, b = (axis + 2) % 3;
          return faces[axis][0][i] * shifted(phi, i, axis, -1) +
                 faces[axis][1][i] * shifted(phi, i, axis, 1) +
                 edges[axis][0][i] * shifted(phi, i, a, -1, b, -1) +
                 edges[axis][1][i] * shifted(phi, i, a, 1, b, -1) +
                 edges[axis][2][i] * shifted(phi, i, a, -1, b, 1) +
                 edges[axis][3][i] * shifted(phi, i, a, 1, b, 1);
        };
        out[i] = center[i] * phi(i, 0, 0, 0) + weight * old[i] + around(0) +
                 around(1) + around(2);
      }
  }
} // namespace OldroydSpheres::internal
