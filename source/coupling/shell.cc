#include <oldroyd_spheres/coupling/bulk_mobility.h>
#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/spheres/rigid_body_system.h>

#include <boost/math/special_functions/spherical_harmonic.hpp>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A cubed sphere has 6 n^2 points, with this n. */
    int
    points_per_edge(const double radius, const double spacing)
    {
      return std::max(
        2, int(std::lround(std::sqrt(4 * pi / 6) * radius / spacing)));
    }

    /** The harmonics number the square of this. */
    int
    count_degrees(const double radius, const double n_points)
    {
      // The points must be able to tell them apart.
      const double area = 4 * pi * radius * radius;
      const int    by_grid =
        int(std::lround(std::sqrt(area / Shell::area_per_harmonic)));
      const int by_points = 2 * int(std::lround(std::sqrt(n_points / 6)));
      return std::clamp(by_grid, 3, by_points);
    }

    DenseMatrix
    harmonics_at(const std::vector<Vector3> &points)
    {
      const int n_degrees = count_degrees(points[0].norm(), points.size());

      DenseMatrix Q(3 * points.size(), 3 * n_degrees * n_degrees);
      for (unsigned int p = 0; p < points.size(); ++p)
        {
          const double polar   = std::acos(points[p][2] / points[p].norm());
          const double azimuth = std::atan2(points[p][1], points[p][0]);
          for (int l = 0; l < n_degrees; ++l)
            for (int m = -l; m <= l; ++m)
              {
                const std::complex<double> Y = boost::math::spherical_harmonic(
                  l, std::abs(m), polar, azimuth);
                for (int c = 0; c < 3; ++c)
                  Q(3 * p + c, 3 * (l * l + l + m) + c) =
                    m < 0 ? Y.imag() : Y.real();
              }
        }
      return Q;
    }

    /** The radius of the true sphere that has the stresslet of this shell. */
    double
    stresslet_radius(const Shell &shell, const BulkMobility &mobility)
    {
      const DenseMatrix slip = shear_at(shell.points);
      const DenseMatrix G = mobility_matrix(shell.points, std::cref(mobility));
      const double      S_times_E =
        transposed_product(slip, multipliers_for(slip, G, shell.basis))(0, 0);
      return radius_for(S_times_E);
    }
  } // namespace


  std::vector<Vector3>
  cubed_sphere(const double radius, const double spacing)
  {
    const int  n     = points_per_edge(radius, spacing);
    const auto slope = [n](const int i) {
      return std::tan(pi / 2 * (i + 0.5 - n / 2.) / n);
    };

    std::vector<Vector3> points;
    for (unsigned int axis = 0; axis < 3; ++axis)
      for (const double side : {-1, 1})
        for (int i = 0; i < n; ++i)
          for (int j = 0; j < n; ++j)
            {
              Vector3 &point        = points.emplace_back();
              point[axis]           = side;
              point[(axis + 1) % 3] = slope(i);
              point[(axis + 2) % 3] = slope(j);
            }
    set_radius(points, radius);
    return points;
  }


  void
  set_radius(std::vector<Vector3> &points, const double radius)
  {
    for (Vector3 &point : points)
      point *= radius / point.norm();
  }


  Shell::Shell(const double        radius,
               const double        spacing,
               const BulkMobility &mobility,
               const bool          has_torque_layer)
    : radius(radius)
    , points(cubed_sphere(radius - 0.5, spacing)) // A first guess.
    , basis(harmonics_at(points))
  {
    // The retraction hardly depends on the radius, so this converges quickly.
    // The tolerance is far below the scatter over the places in a cell.
    constexpr unsigned int most_iterations = 30;
    constexpr double       tolerance       = 1e-4;
    double                 excess = stresslet_radius(*this, mobility) - radius;
    for (unsigned int n = 0;
         n < most_iterations && std::abs(excess) >= tolerance * radius;
         ++n)
      {
        set_radius(points, std::min(points[0].norm() - excess, radius));
        excess = stresslet_radius(*this, mobility) - radius;
      }
    if (std::abs(excess) >= tolerance * radius)
      size_error = excess / radius;

    // A strain exerts no torque, so the two calibrations are independent.
    if (has_torque_layer)
      torque_layer =
        std::make_shared<TorqueLayer>(radius, points, std::cref(mobility));
  }


  unsigned int
  Shell::count_points(const double radius, const double spacing)
  {
    const int n = points_per_edge(radius - 0.5, spacing);
    return 6 * n * n;
  }


  double
  Shell::bytes(const double radius, const double spacing)
  {
    const double n_points = count_points(radius, spacing);
    const double n_harmonics =
      std::pow(count_degrees(radius - 0.5, n_points), 2);
    return sizeof(double) * 3 * n_points * (1 + 3 * n_harmonics);
  }


  DenseMatrix
  shear_at(const std::vector<Vector3> &points)
  {
    DenseMatrix slip(3 * points.size(), 1);
    for (unsigned int p = 0; p < points.size(); ++p)
      {
        slip(3 * p, 0)     = points[p][2];
        slip(3 * p + 2, 0) = points[p][0];
      }
    return slip;
  }


  double
  radius_for(const double S_times_E)
  {
    // That shear has E : E = 2.
    return std::cbrt(S_times_E / (2 * 20. / 3. * pi));
  }


  DenseMatrix
  coefficients_for(const DenseMatrix &slips,
                   const DenseMatrix &G,
                   const DenseMatrix &Q)
  {
    const Cholesky reduced(transposed_product(Q, product(G, Q)));
    return reduced.solve(transposed_product(Q, slips));
  }


  DenseMatrix
  multipliers_for(const DenseMatrix &slips,
                  const DenseMatrix &G,
                  const DenseMatrix &Q)
  {
    return product(Q, coefficients_for(slips, G, Q));
  }


  DenseMatrix
  mobility_matrix(const std::vector<Vector3> &points,
                  const PointMobility        &mobility)
  {
    DenseMatrix G(3 * points.size());
    for (unsigned int q = 0; q < points.size(); ++q)
      for (unsigned int p = q; p < points.size(); ++p)
        {
          const Matrix3 block = mobility(points[p], points[q]);
          for (unsigned int j = 0; j < 3; ++j)
            for (unsigned int i = 0; i < 3; ++i)
              G(3 * p + i, 3 * q + j) = G(3 * q + j, 3 * p + i) = block[i][j];
        }

    return G;
  }


  DenseMatrix
  shell_mobility(const std::vector<PlacedShell> &shells,
                 const PointMobility            &mobility)
  {
    // TorqueLayer::move_torque() is I + U T, where T sums the torques, and U
    // has forces of no net torque. So
    //   G + (G U) T + T^T (G U)^T + T^T (U^T G U) T
    // is the result. Only G U needs the layers' points.
    struct Source
    {
      Vector3      place;
      unsigned int shell;
      Matrix3      U;
    };
    std::vector<Source> sources;
    for (const bool is_layer : {false, true})
      for (unsigned int s = 0; s < shells.size(); ++s)
        {
          const auto &[shell, center, rotation] = shells[s];
          if (is_layer && !shell.torque_layer)
            continue;
          const std::vector<Vector3> &arms =
            is_layer ? shell.torque_layer->points : shell.points;
          const double sign = is_layer ? 1 : shell.torque_layer ? -1 : 0;
          for (const Vector3 &arm : arms)
            sources.push_back(
              {center + rotation * arm,
               s,
               sign * unit_torques(rotation * arm, arms.size())});
        }

    const auto add = [](const Matrix3     &block,
                        const unsigned int row,
                        const unsigned int column,
                        DenseMatrix       &to) {
      for (unsigned int j = 0; j < 3; ++j)
        for (unsigned int i = 0; i < 3; ++i)
          to(3 * row + i, 3 * column + j) += block[i][j];
    };
    const unsigned int n_torques = 3 * shells.size();
    unsigned int       n         = 0;
    for (const PlacedShell &placed : shells)
      n += placed.shell.points.size();

    DenseMatrix G(3 * n), U(3 * sources.size(), n_torques),
      GU = U, T_transposed(3 * n, n_torques);
    for (unsigned int q = 0; q < sources.size(); ++q)
      {
        const Source &from = sources[q];
        add(from.U, q, from.shell, U);
        if (q < n)
          add(-cross_matrix(from.place - shells[from.shell].center),
              q,
              from.shell,
              T_transposed);
        for (unsigned int p = q; p < sources.size(); ++p)
          {
            const Matrix3 block =
              (p == q ? 0.5 : 1) * mobility(sources[p].place, from.place);
            add(block * from.U, p, from.shell, GU);
            add(transpose(block) * sources[p].U, q, sources[p].shell, GU);
            if (p < n)
              {
                add(block, p, q, G);
                add(transpose(block), q, p, G);
              }
          }
      }

    DenseMatrix half = product(T_transposed, transposed_product(U, GU));
    for (unsigned int j = 0; j < n_torques; ++j)
      for (unsigned int i = 0; i < 3 * n; ++i)
        half(i, j) = half(i, j) / 2 + GU(i, j);
    half.mTmult(G, T_transposed, /* adding = */ true);
    T_transposed.mTmult(G, half, /* adding = */ true);
    return G;
  }


  DenseMatrix
  rigid_modes(const std::vector<Vector3> &arms)
  {
    DenseMatrix K(3 * arms.size(), 6);
    for (unsigned int p = 0; p < arms.size(); ++p)
      {
        const Matrix6 shift = shift_of_origin(arms[p]);
        for (unsigned int i = 0; i < 3; ++i)
          for (unsigned int mode = 0; mode < 6; ++mode)
            K(3 * p + i, mode) = shift[i][mode];
      }
    return K;
  }
} // namespace OldroydSpheres::internal
