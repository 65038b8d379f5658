#include <oldroyd_spheres/coupling/gap_modes.h>

#include <deal.II/lac/vector.h>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  namespace
  {
    /** Patterns with a larger w are left to the iteration. */
    constexpr double largest_w = 0.5;

    /** The mean mobilities are too rough to tell a smaller one. */
    constexpr double least_w = 0.01;

    constexpr double      distances_per_cell = 16;
    constexpr std::size_t most_solutions     = 10000;

    /**
     * A basis of the fields on a shell that its harmonics can hold, and that
     * are symmetric about the axis @p n. With a unit vector @p t across the
     * axis, they vary around it as t does instead. At a unit vector x, they are
     *
     *     T_k n,  T_k x      or      T_k t,  (t . x) T_k n,  (t . x) T_k x,
     *
     * with Chebyshev's polynomials T_k of n . x.
     */
    DenseMatrix
    fields_on(const Shell &shell, const Vector3 &n, const Vector3 &t)
    {
      const int  n_degrees = shell.n_degrees();
      const bool is_across = t.norm() > 0;

      DenseMatrix         B(3 * shell.points.size(),
                    is_across ? 3 * n_degrees - 3 : 2 * n_degrees - 1);
      std::vector<double> T(n_degrees, 1);
      for (unsigned int p = 0; p < shell.points.size(); ++p)
        {
          const Vector3 x = shell.points[p] / shell.points[p].norm();
          T[1]            = n * x;
          for (int k = 2; k < n_degrees; ++k)
            T[k] = 2 * T[1] * T[k - 1] - T[k - 2];

          unsigned int column = 0;
          const auto   add    = [&](const Vector3 &v, const int degree) {
            for (int k = 0; k + degree < n_degrees; ++k, ++column)
              for (unsigned int c = 0; c < 3; ++c)
                B(3 * p + c, column) = T[k] * v[c];
          };
          add(is_across ? t : n, 0);
          add(is_across ? (t * x) * n : x, 1);
          if (is_across)
            add((t * x) * x, 2);
        }
      return B;
    }

    /** Those on both shells, or on the second alone if the first is a wall. */
    DenseMatrix
    fields_on(const Shell   *first,
              const Shell   &second,
              const Vector3 &n,
              const Vector3 &t)
    {
      return block_diagonal(first != nullptr ? fields_on(*first, n, t) :
                                               DenseMatrix(),
                            fields_on(second, n, t));
    }

    /** Solve G v = w P v among the @p fields. */
    std::vector<Vector<double>>
    slow_patterns(const DenseMatrix &G,
                  const DenseMatrix &P,
                  const DenseMatrix &fields)
    {
      DenseMatrix reduced_G = transposed_product(fields, product(G, fields));
      DenseMatrix reduced_P = transposed_product(fields, product(P, fields));

      std::vector<Vector<double>> v(fields.n());
      reduced_G.compute_generalized_eigenvalues_symmetric(reduced_P, v);
      for (unsigned int i = 0; i < v.size(); ++i)
        if (const double w = reduced_G.eigenvalue(i).real(); w < largest_w)
          v[i] *= std::sqrt(1 / std::max(w, least_w) - 1);
        else
          v.resize(i);
      return v;
    }
  } // namespace


  GapModes::GapModes(const double              largest_radius,
                     const StokesCoefficients &stokes)
    : largest_radius(largest_radius)
    , stokes(stokes)
    , bulk(4 * largest_radius + range + 1, stokes)
  {
  }


  GapModes::Solution
  GapModes::solve(const Shell *first,
                  const Shell &second,
                  const double distance,
                  const bool   is_immersed)
  {
    const Vector3            n({0, 0, 1});
    std::vector<PlacedShell> shells;
    DenseMatrix              P = shell_mobility({{second}}, std::cref(bulk));
    if (first != nullptr)
      {
        shells.push_back({*first});
        P = block_diagonal(shell_mobility(shells, std::cref(bulk)), P);
      }
    else
      walls.try_emplace(is_immersed,
                        2 * largest_radius + range + 1,
                        2 * largest_radius,
                        stokes,
                        is_immersed);
    shells.push_back({second, distance * n});

    const DenseMatrix G =
      first != nullptr ?
        shell_mobility(shells, std::cref(bulk)) :
        shell_mobility(shells, std::cref(walls.at(is_immersed)));
    return {
      slow_patterns(G, P, fields_on(first, second, n, {})),
      slow_patterns(G, P, fields_on(first, second, n, Vector3({1, 0, 0})))};
  }


  std::vector<GapMode>
  GapModes::operator()(const Shell   *first,
                       const Shell   &second,
                       const Vector3 &separation,
                       const bool     is_immersed)
  {
    // Spheres of many sizes may meet in more ways than are worth keeping.
    if (solutions.size() > most_solutions)
      solutions.clear();
    const double distance =
      std::round(distances_per_cell * separation.norm()) / distances_per_cell;
    const std::array<double, 3> key = {first != nullptr ? first->radius :
                                       is_immersed      ? -1 :
                                                          0,
                                       second.radius,
                                       distance};
    if (solutions.count(key) == 0)
      solutions.emplace(key, solve(first, second, distance, is_immersed));
    const Solution &solution = solutions.at(key);

    const Vector3        n = separation / separation.norm();
    std::vector<GapMode> modes;
    const auto           add = [&](const std::vector<Vector<double>> &patterns,
                         const Vector3                     &t) {
      if (patterns.empty())
        return;
      const DenseMatrix fields = fields_on(first, second, n, t);
      Vector<double>    v(fields.m());
      for (const Vector<double> &coefficients : patterns)
        {
          fields.vmult(v, coefficients);
          double *const middle = v.end() - 3 * second.points.size();
          modes.push_back(
            {PointVector(v.begin(), middle), PointVector(middle, v.end())});
        }
    };

    const Vector3 t = across(n);
    add(solution.squeezing, {});
    add(solution.sliding, t);
    add(solution.sliding, cross_product_3d(n, t));
    return modes;
  }
} // namespace OldroydSpheres::internal
