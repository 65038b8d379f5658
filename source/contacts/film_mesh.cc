#include <oldroyd_spheres/contacts/film_mesh.h>

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr int    n_along  = FilmMesh::n_along;
    constexpr int    n_across = FilmMesh::n_across;
    constexpr double spacing  = 0.42;
    constexpr double middle   = (n_along - 1) / 2.;

    using Four = std::array<double, 4>;

    /** Lagrange's weights at @p x. */
    Four
    cubic_weights(const Four &points, const double x)
    {
      Four weights = {};
      for (int i = 0; i < 4; ++i)
        {
          double above = 1, below = 1;
          for (int j = 0; j < 4; ++j)
            if (j != i)
              {
                above *= x - points[j];
                below *= points[i] - points[j];
              }
          weights[i] = above / below;
        }
      return weights;
    }

    /** A value of X or Y, counted in nodes. */
    double
    in_nodes(const double X)
    {
      // std::asinh takes twice as long, for digits that do not count here.
      const double asinh =
        std::copysign(std::log(std::abs(X) + std::sqrt(1 + X * X)), X);
      return std::clamp(asinh / spacing + middle, -2., n_along + 1.);
    }

    /** The four nodes around such a place. */
    struct Stencil
    {
      explicit Stencil(const double at)
      {
        const int below = int(std::floor(at));
        weights         = cubic_weights({-1, 0, 1, 2}, at - below);
        for (int i = 0; i < 4; ++i)
          {
            const int node = below - 1 + i;
            nodes[i]       = std::clamp(node, 0, n_along - 1);
            for (int n = std::abs(node - nodes[i]); n > 0; --n)
              weights[i] *= std::exp(-4 * spacing);
          }
      }

      std::array<int, 4> nodes   = {};
      Four               weights = {};
    };

    Symmetric
    weighted_sum(const FilmMesh::Field &field,
                 const Stencil         &x,
                 const Stencil         &y,
                 const Four            &across)
    {
      // The nodes across the film follow each other, so sum them side by side.
      std::array<double, 6 *n_across> column = {};
      for (int i = 0; i < 4; ++i)
        for (int j = 0; j < 4; ++j)
          {
            const double *const values =
              &field[(x.nodes[i] * n_along + y.nodes[j]) * n_across].xx;
            const double weight = x.weights[i] * y.weights[j];
#pragma GCC unroll 24
            for (unsigned int e = 0; e < column.size(); ++e)
              column[e] += weight * values[e];
          }

      Symmetric value;
      for (int k = 0; k < n_across; ++k)
        {
          const double *const c = &column[6 * k];
          value =
            value + across[k] * Symmetric{c[0], c[1], c[2], c[3], c[4], c[5]};
        }
      return value;
    }
  } // namespace


  FilmMesh::FilmMesh()
  {
    const dealii::QGauss<1> gauss(n_across);
    for (int k = 0; k < n_across; ++k)
      levels[k] = gauss.point(k)[0] - 0.5;

    for (int i = 0; i < n_along; ++i)
      for (int j = 0; j < n_along; ++j)
        for (int k = 0; k < n_across; ++k)
          {
            const double X = std::sinh((i - middle) * spacing);
            const double Y = std::sinh((j - middle) * spacing);

            Node &node     = nodes.emplace_back();
            node.place     = Vector3({X, Y, levels[k]});
            node.thickness = 1 + X * X + Y * Y;
            node.volume    = std::hypot(1, X) * spacing * std::hypot(1, Y) *
                          spacing * node.thickness * gauss.weight(k);
            for (unsigned int flow = 0; flow < 6; ++flow)
              {
                FilmMotion unit;
                unit[flow]      = 1;
                const Matrix3 L = film_gradient(unit, node.place);
                for (unsigned int e = 0; e < 9; ++e)
                  gradients[flow][e / 3][e % 3][nodes.size() - 1] =
                    L[e / 3][e % 3];
              }
          }
  }


  const FilmMesh &
  FilmMesh::instance()
  {
    static const FilmMesh mesh;
    return mesh;
  }


  [[gnu::flatten]] FilmMesh::Field
  FilmMesh::interpolate(const Field                        &field,
                        const std::array<Vector3, n_nodes> &places) const
  {
    std::array<std::array<double, 2>, n_nodes> at = {};
    for (int n = 0; n < n_nodes; ++n)
      at[n] = {in_nodes(places[n][0]), in_nodes(places[n][1])};

    Field result;
    for (int n = 0; n < n_nodes; ++n)
      result[n] = weighted_sum(field,
                               Stencil(at[n][0]),
                               Stencil(at[n][1]),
                               cubic_weights(levels, places[n][2]));
    return result;
  }
} // namespace OldroydSpheres::internal
