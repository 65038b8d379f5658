#include <oldroyd_spheres/polymer/wave_equation.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** One scalar field as it is seen from the nodes of a batch. */
    class Surroundings
    {
    public:
      Surroundings(const NodeLayout  &layout,
                   const NodeBatch   &batch,
                   const ScalarField &field)
        : rows(layout.rows_around(field, batch.first))
      {
        // The one row that earlier batches have not read.
        prefetch_after(rows[2][2], batch.length);
      }

      /** The value at the given offset from the batch's node i. */
      double
      operator()(const int i, const int dx, const int dy, const int dz) const
      {
        return rows[dz + 1][dy + 1][i + dx];
      }

    private:
      std::array<std::array<const double *, 3>, 3> rows;
    };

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
  velocity_along_path(const NodeLayout  &layout,
                      const NodeBatch   &batch,
                      const VectorField &u,
                      const double       step,
                      VectorField       &w)
  {
    const int    n     = batch.length;
    const double scale = step / (4 * layout.lattice.h);
    const auto   v     = values_of(u, batch.offset);
    for (unsigned int c = 0; c < 3; ++c)
      {
        const Surroundings f(layout, batch, u[c]);
        double *const      result = w[c].begin() + batch.offset;

        prefetch_after(result, n);
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          {
            const auto term = [&](const int axis) {
              return v[axis][i] *
                     (shifted(f, i, axis, 1) - shifted(f, i, axis, -1));
            };
            result[i] = v[c][i] - scale * (term(0) + term(1) + term(2));
          }
      }
  }


  [[gnu::flatten]] WaveStencil::WaveStencil(const NodeLayout  &layout,
                                            const NodeBatch   &batch,
                                            const VectorField &velocity,
                                            const double       step,
                                            const bool         is_first)
    : layout(layout)
    , batch(batch)
    , earlier_weight(is_first ? 0 : -1)
  {
    // With one-sided differences D+ and D-, and centered ones D,
    //   W phi = sum over a of D-_a (mean of u_a^2 on the edge) D+_a phi
    //         + sum over a != b of D_b (u_a u_b D_a phi).
    const double h            = layout.lattice.h;
    const double first_order  = is_first ? step / (2 * h) : 0;
    const double second_order = (is_first ? 0.5 : 1) * step * step / (h * h);
    const int    n            = batch.length;

    const std::array<Surroundings, 3> u = {{{layout, batch, velocity[0]},
                                            {layout, batch, velocity[1]},
                                            {layout, batch, velocity[2]}}};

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
    const Surroundings  phi(layout, batch, field);
    const double *const old    = earlier.begin() + batch.offset;
    double *const       out    = result.begin() + batch.offset;
    const int           n      = batch.length;
    const double        weight = earlier_weight;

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
