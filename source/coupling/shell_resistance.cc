#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/coupling/shell_resistance.h>
#include <oldroyd_spheres/coupling/wall_mobility.h>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  namespace
  {
    /** One component of one body's multipliers, lambda = Y c. */
    struct Component
    {
      DenseMatrix  Y;
      unsigned int first_row;      ///< Among all points' three components.
      unsigned int first_harmonic; ///< Among all the c.

      /** This component's rows of a matrix, in each step-th of some columns. */
      DenseMatrix
      rows_of(const DenseMatrix &matrix,
              const unsigned int first_column,
              const unsigned int n_columns,
              const unsigned int step) const
      {
        DenseMatrix rows(Y.m(), n_columns);
        for (unsigned int j = 0; j < n_columns; ++j)
          for (unsigned int p = 0; p < Y.m(); ++p)
            rows(p, j) = matrix(first_row + 3 * p, first_column + step * j);
        return rows;
      }
    };

    std::vector<Component>
    components_of(const std::vector<PlacedShell> &bodies)
    {
      std::vector<Component> components;
      unsigned int           row = 0, harmonic = 0;
      for (const PlacedShell &body : bodies)
        {
          const DenseMatrix &Q = body.shell.basis;
          DenseMatrix        Y(Q.m() / 3, Q.n() / 3);
          for (unsigned int k = 0; k < Y.n(); ++k)
            for (unsigned int p = 0; p < Y.m(); ++p)
              Y(p, k) = Q(3 * p, 3 * k);
          for (unsigned int c = 0; c < 3; ++c, harmonic += Y.n())
            components.push_back({Y, row + c, harmonic});
          row += Q.m();
        }
      return components;
    }

    /**
     * slip^T Q (Q^T G Q)^-1 Q^T slip. Q is zero but for each component's Y, and
     * to multiply by all of it would take ten times as long.
     */
    DenseMatrix
    dissipation(const DenseMatrix            &slip,
                const DenseMatrix            &G,
                const std::vector<Component> &components)
    {
      const unsigned int n =
        components.back().first_harmonic + components.back().Y.n();

      DenseMatrix reduced_slip(n, slip.n()), lower_triangle(n);
      for (const Component &a : components)
        {
          insert(transposed_product(a.Y, a.rows_of(slip, 0, slip.n(), 1)),
                 a.first_harmonic,
                 0,
                 reduced_slip);
          for (const Component &b : components)
            if (b.first_harmonic <= a.first_harmonic)
              insert(
                transposed_product(
                  a.Y, product(a.rows_of(G, b.first_row, b.Y.m(), 3), b.Y)),
                a.first_harmonic,
                b.first_harmonic,
                lower_triangle);
        }
      return transposed_product(
        reduced_slip, Cholesky(std::move(lower_triangle)).solve(reduced_slip));
    }

    /** Rows are the bodies' loads; columns their motions, then the flows. */
    FullMatrix<double>
    resistance(const std::vector<PlacedShell> &bodies,
               const std::vector<Matrix3>     &ambient_gradients,
               const PointMobility            &mobility)
    {
      std::vector<std::vector<Vector3>> arms(bodies.size());
      std::vector<Vector3>              points;
      for (unsigned int b = 0; b < bodies.size(); ++b)
        for (const Vector3 &arm : bodies[b].shell.points)
          points.push_back(bodies[b].center +
                           arms[b].emplace_back(bodies[b].rotation * arm));

      const unsigned int n_motions = 6 * bodies.size();
      DenseMatrix slip(3 * points.size(), n_motions + ambient_gradients.size());
      for (unsigned int b = 0, row = 0; b < bodies.size(); ++b)
        {
          insert(rigid_modes(arms[b]), row, 6 * b, slip);
          row += bodies[b].shell.basis.m();
        }
      for (unsigned int flow = 0; flow < ambient_gradients.size(); ++flow)
        for (unsigned int row = 0; row < slip.m(); ++row)
          slip(row, n_motions + flow) =
            -ambient_gradients[flow][row % 3] * points[row / 3];

      const DenseMatrix all = dissipation(
        slip, shell_mobility(bodies, mobility), components_of(bodies));

      FullMatrix<double> R(n_motions, slip.n());
      for (unsigned int i = 0; i < R.m(); ++i)
        for (unsigned int j = 0; j < R.n(); ++j)
          R(i, j) = all(i, j);
      return R;
    }

    /**
     * Shells keep their axes while a pair turns. So the pair faces a face, an
     * edge and a corner of the cube, with Lebedev's weights. Large shells are
     * costly, and round enough for one direction.
     */
    std::vector<std::pair<Vector3, double>>
    directions_for(const Shell &first, const Shell &second)
    {
      constexpr std::size_t many_points = 1000;
      if (std::min(first.points.size(), second.points.size()) > many_points)
        return {{Vector3({1, 1, 0}), 1}};
      return {{Vector3({1, 0, 0}), 6. / 21},
              {Vector3({1, 1, 0}), 48. / 105},
              {Vector3({1, 1, 1}), 72. / 280}};
    }

  } // namespace


  ShellResistance::ShellResistance(const double        largest_radius,
                                   const MethodTraits &method)
    : method(method)
    // Across two spheres and the widest gap.
    , bulk(5 * largest_radius + 10, {0, method.grad_div})
  {
  }


  Shell
  ShellResistance::shell_of(const double radius) const
  {
    return {radius, method.point_spacing, bulk, method.has_torque_layer()};
  }


  LubricationTable::Resistance
  ShellResistance::of_pair(const double first_radius,
                           const double second_radius)
  {
    const Shell first  = shell_of(first_radius);
    const Shell second = shell_of(second_radius);

    return [this, first, second, distance = first_radius + second_radius](
             const double gap) {
      const std::vector<Matrix3> strains = {
        Matrix3({{-0.5, 0, 0}, {0, -0.5, 0}, {0, 0, 1}}),
        Matrix3({{0, 0, 1}, {0, 0, 0}, {1, 0, 0}})};

      FullMatrix<double> mean(12, 14);
      for (const auto &[direction, weight] : directions_for(first, second))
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

          mean.add(
            weight,
            resistance({{first, {}, rotation},
                        {second, Vector3({0, 0, distance + gap}), rotation}},
                       strains,
                       std::cref(bulk)));
        }
      return mean;
    };
  }


  LubricationTable::Resistance
  ShellResistance::of_wall(const double radius,
                           const double range,
                           const bool   is_immersed)
  {
    const Shell shell = shell_of(radius);
    const auto  wall  = std::make_shared<const WallMobility>(
      2 * radius + range,
      2 * radius,
      StokesCoefficients{0, method.grad_div},
      is_immersed);

    return [shell, wall, radius](const double gap) {
      return resistance({{shell, Vector3({0, 0, radius + gap})}},
                        {Matrix3({{0, 0, 1}, {0, 0, 0}, {0, 0, 0}})},
                        std::cref(*wall));
    };
  }
} // namespace OldroydSpheres::internal
