#include <oldroyd_spheres/polymer/viscometric_functions.h>

#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The table is even in ln Wi, and linear between entries to about 0.3%. */
    constexpr double lowest_wi = 0.005, highest_wi = 1e4, spacing = 0.1;

    /** The entries xx, yy, zz and xz, which are all that shear changes. */
    using Sheared = dealii::Tensor<1, 4>;

    template <typename Update>
    Sheared
    updated(const Sheared &c, const Update &update)
    {
      Symmetric C = {c[0], c[1], c[2], 0, c[3], 0};
      update(Tensors{{&C.xx, &C.yy, &C.zz, &C.xy, &C.xz, &C.yz}});
      return Sheared({C.xx, C.yy, C.zz, C.xz});
    }

    /** Newton's method for L C + C L^T = R(C), from a nearby solution @p c. */
    std::optional<Sheared>
    steady_shear(const ConstitutiveModel &model, const double wi, Sheared c)
    {
      // Differences of this relative size balance truncation and round-off.
      constexpr double       difference = 1e-5, tolerance = 1e-6;
      constexpr unsigned int most_iterations = 30;

      // R is the rate of relax(), over a time in which C hardly changes.
      const Interval instant(difference / 10 /
                             (1 + 2 * wi * c[3] / (c[0] + c[1] + c[2])));
      const auto     change = [&](const Sheared &at) {
        const Sheared relaxed =
          updated(at, [&](const Tensors &C) { model.relax(C, 1, instant); });
        return wi * Sheared({2 * at[3], 0, 0, at[2]}) +
               (relaxed - at) / instant.length;
      };

      for (unsigned int n = 0; n < most_iterations; ++n)
        {
          const Sheared              residual = change(c);
          dealii::FullMatrix<double> jacobian(4, 4);
          for (unsigned int j = 0; j < 4; ++j)
            {
              Sheared shift;
              shift[j]             = difference * std::max(c[j], 1.);
              const Sheared column = (change(c + shift) - residual) / shift[j];
              for (unsigned int i = 0; i < 4; ++i)
                jacobian(i, j) = column[i];

              // A step in time of 100 lambda, then ever longer ones, takes a
              // model that does not relax at first up to where it yields.
              jacobian(j, j) -= 0.01 / std::pow(2, n);
            }
          if (!(std::isfinite(jacobian.frobenius_norm())))
            break;
          jacobian.gauss_jordan();

          Sheared correction;
          for (unsigned int i = 0; i < 4; ++i)
            for (unsigned int j = 0; j < 4; ++j)
              correction[i] += jacobian(i, j) * residual[j];
          c -= correction;
          if (correction.norm() < tolerance * c.norm())
            return c;
        }
      return std::nullopt;
    }
  } // namespace


  ViscometricFunctions::ViscometricFunctions(const ConstitutiveModel &model)
  {
    std::optional<Sheared> c = Sheared({1, 1, 1, 0});
    for (int n = 0; n <= std::log(highest_wi / lowest_wi) / spacing; ++n)
      {
        const double wi = lowest_wi * std::exp(n * spacing);
        c               = steady_shear(model, wi, *c);
        early_end       = wi;
        if (!c)
          break;
        const Sheared tau =
          updated(*c, [&](const Tensors &C) { model.stress(C, 1, C); });
        if (!(tau[3] > 0 && tau[0] > tau[2]))
          break;
        early_end.reset();
        table.push_back(Values({tau[3] / wi,
                                (tau[0] - tau[2]) / (2 * wi * wi),
                                (tau[1] - tau[2]) / (wi * wi)}));
      }

    // No power is positive, so that nothing outgrows Oldroyd-B's stress.
    if (table.empty())
      table.push_back(Values({1, 1, 0}));
    else if (table.size() > 1)
      for (unsigned int i = 0; i < 3; ++i)
        if (const double ratio = table.back()[i] / table.rbegin()[1][i];
            ratio > 0 && ratio < 1)
          exponents[i] = std::log(ratio) / spacing;
  }


  ViscometricFunctions::Values
  ViscometricFunctions::operator()(const double weissenberg_number) const
  {
    const double x =
      std::log(std::max(1., weissenberg_number / lowest_wi)) / spacing;
    const double beyond = x - double(table.size() - 1);
    if (beyond < 0)
      {
        const auto n = static_cast<unsigned int>(x);
        return (n + 1 - x) * table[n] + (x - n) * table[n + 1];
      }

    Values values = table.back();
    for (unsigned int i = 0; i < 3; ++i)
      values[i] *= std::exp(exponents[i] * spacing * beyond);
    return values;
  }
} // namespace OldroydSpheres::internal
