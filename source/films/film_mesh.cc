#include <oldroyd_spheres/films/film_mesh.h>

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr int    n_along = FilmMesh::n_along;
    constexpr double spacing = 0.42;
    constexpr double middle  = (n_along - 1) / 2.;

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

    /** The four nodes around a value of X or Y. */
    struct Stencil
    {
      explicit Stencil(const double X)
      {
        const double at =
          std::clamp(std::asinh(X) / spacing + middle, -2., n_along + 1.);
        const int below = int(std::floor(at));
        weights         = cubic_weights({-1, 0, 1, 2}, at - below);
        for (int i = 0; i < 4; ++i)
          {
            const int node = below - 1 + i;
            nodes[i]       = std::clamp(node, 0, n_along - 1);
            if (node != nodes[i])
              weights[i] *= std::exp(-4 * spacing * std::abs(node - nodes[i]));
          }
      }

      std::array<int, 4> nodes   = {};
      Four               weights = {};
    };
  } // namespace


  Matrix3
  FilmMesh::Node::gradient(const FilmMotion &motion) const
  {
    Matrix3 sum;
    for (unsigned int k = 0; k < 6; ++k)
      sum += motion[k] * gradients[k];
    return sum;
  }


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
                unit[flow]           = 1;
                node.gradients[flow] = film_gradient(unit, node.place);
              }
          }
  }


  const FilmMesh &
  FilmMesh::instance()
  {
    static const FilmMesh mesh;
    return mesh;
  }


  [[gnu::flatten]] Symmetric
  FilmMesh::interpolate(const Field &field, const Vector3 &place) const
  {
    const Stencil                   x(place[0]), y(place[1]);
    std::array<Symmetric, n_across> column;
    for (int i = 0; i < 4; ++i)
      for (int j = 0; j < 4; ++j)
        {
          const int    first  = (x.nodes[i] * n_along + y.nodes[j]) * n_across;
          const double weight = x.weights[i] * y.weights[j];
          for (int k = 0; k < n_across; ++k)
            column[k] = column[k] + weight * field[first + k];
        }

    const Four across = cubic_weights(levels, place[2]);
    Symmetric  value;
    for (int k = 0; k < n_across; ++k)
      value = value + across[k] * column[k];
    return value;
  }
} // namespace OldroydSpheres::internal
