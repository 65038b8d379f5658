#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/coupling/shell_resistance.h>
#include <oldroyd_spheres/coupling/wall_mobility.h>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  namespace
  {
    /** A shell with its center on the z axis. */
    struct Body
    {
      Shell  shell;
      double height;
    };

    void
    insert(const DenseMatrix &block,
           const unsigned int row,
           const unsigned int column,
           DenseMatrix       &matrix)
    {
      for (unsigned int j = 0; j < block.n(); ++j)
        std::copy_n(&block(0, j), block.m(), &matrix(row, column + j));
    }

    /** Rows are the bodies' loads; columns their motions, then the flows. */
    FullMatrix<double>
    resistance(const std::vector<Body>    &bodies,
               const std::vector<Matrix3> &ambient_gradients,
               const PointMobility        &mobility)
    {
      std::vector<Vector3> points;
      for (const Body &body : bodies)
        for (const Vector3 &arm : body.shell.points)
          points.push_back(arm + Vector3({0, 0, body.height}));

      const unsigned int n_motions = 6 * bodies.size();
      DenseMatrix slip(3 * points.size(), n_motions + ambient_gradients.size());
      unsigned int n_harmonics = 0;
      for (const Body &body : bodies)
        n_harmonics += body.shell.basis.n();
      DenseMatrix Q(slip.m(), n_harmonics);
      for (unsigned int b = 0, row = 0, column = 0; b < bodies.size(); ++b)
        {
          const Shell &shell = bodies[b].shell;
          insert(rigid_modes(shell.points), row, 6 * b, slip);
          insert(shell.basis, row, column, Q);
          row += shell.basis.m();
          column += shell.basis.n();
        }
      for (unsigned int flow = 0; flow < ambient_gradients.size(); ++flow)
        for (unsigned int row = 0; row < slip.m(); ++row)
          slip(row, n_motions + flow) =
            -ambient_gradients[flow][row % 3] * points[row / 3];

      const DenseMatrix all = transposed_product(
        slip, multipliers_for(slip, mobility_matrix(points, mobility), Q));

      FullMatrix<double> R(n_motions, slip.n());
      for (unsigned int i = 0; i < R.m(); ++i)
        for (unsigned int j = 0; j < R.n(); ++j)
          R(i, j) = all(i, j);
      return R;
    }

    Shell
    turned(Shell shell, const Matrix3 &rotation)
    {
      for (Vector3 &point : shell.points)
        point = rotation * point;
      return shell;
    }
  } // namespace


  ShellResistance::ShellResistance(const double largest_radius,
                                   const double point_spacing)
    : point_spacing(point_spacing)
    , bulk(5 * largest_radius + 10)
  {
  }


  LubricationTable::Resistance
  ShellResistance::of_pair(const double first_radius,
                           const double second_radius)
  {
    const Shell first(first_radius, point_spacing, bulk);
    const Shell second(second_radius, point_spacing, bulk);

    return [this, first, second, distance = first_radius + second_radius](
             const double gap) {
      const std::vector<Matrix3> strains = {
        Matrix3({{-0.5, 0, 0}, {0, -0.5, 0}, {0, 0, 1}}),
        Matrix3({{0, 0, 1}, {0, 0, 0}, {1, 0, 0}})};

      // Shells keep their axes while a pair turns. Average over the pair facing
      // a face, an edge and a corner of the cube, as Lebedev's rule weighs
      // them.
      const std::vector<std::pair<Vector3, double>> directions = {
        {Vector3({1, 0, 0}), 6. / 21},
        {Vector3({1, 1, 0}), 48. / 105},
        {Vector3({1, 1, 1}), 72. / 280}};

      FullMatrix<double> mean(12, 14);
      for (const auto &[direction, weight] : directions)
        {
          // Turn the direction onto z, with the cube's mirror plane midway
          // between x and y, so that a shear along x meets the average.
          const Vector3 n = direction / direction.norm();
          const Vector3 t = Vector3({-n[1], n[0], 0}) / std::hypot(n[0], n[1]);
          const Vector3 s = cross_product_3d(n, t);
          Matrix3       rotation;
          rotation[0] = (t + s) / std::sqrt(2.);
          rotation[1] = (s - t) / std::sqrt(2.);
          rotation[2] = n;

          mean.add(weight,
                   resistance({{turned(first, rotation), 0},
                               {turned(second, rotation), distance + gap}},
                              strains,
                              std::cref(bulk)));
        }
      return mean;
    };
  }


  LubricationTable::Resistance
  ShellResistance::of_wall(const double radius, const double range)
  {
    const Shell shell(radius, point_spacing, bulk);
    const auto  wall =
      std::make_shared<const WallMobility>(2 * radius + range, 2 * radius);

    return [shell, wall, radius](const double gap) {
      return resistance({{shell, radius + gap}},
                        {Matrix3({{0, 0, 1}, {0, 0, 0}, {0, 0, 0}})},
                        std::cref(*wall));
    };
  }
} // namespace OldroydSpheres::internal
