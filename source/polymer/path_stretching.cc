#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/polymer/factorization.h>
#include <oldroyd_spheres/polymer/path_stretching.h>

#include <functional>

namespace OldroydSpheres::internal
{
  namespace
  {
    [[gnu::flatten]] void
    deform(const BatchGradients &L,
           const double          t,
           const Tensors         C,
           const int             n)
    {
      OLDROYD_SPHERES_INDEPENDENT
      for (int i = 0; i < n; ++i)
        {
          // F = I + G + G^2 / 2 with G = t grad u. In shear, that is exp(G).
          const Deformation G = {t * Row{L[0][0][i], L[0][1][i], L[0][2][i]},
                                 t * Row{L[1][0][i], L[1][1][i], L[1][2][i]},
                                 t * Row{L[2][0][i], L[2][1][i], L[2][2][i]}};
          const Deformation F = {Row{1, 0, 0} + G.x + 0.5 * (G.x * G),
                                 Row{0, 1, 0} + G.y + 0.5 * (G.y * G),
                                 Row{0, 0, 1} + G.z + 0.5 * (G.z * G)};
          C.set(i, deformed(C[i], F));
        }
    }

    /** Follow the shears over the last @p share of a step, in equal parts. */
    std::vector<Symmetric>
    march(const PathStretching          &part,
          const int                      n_parts,
          const double                   share,
          const std::vector<PlaneShear> &shears)
    {
      std::vector<Symmetric> result;
      BatchGradients         gradient = {};
      BatchTensors           storage;
      const Tensors          C = storage;
      while (result.size() < shears.size())
        {
          const PlaneShear *const shear = &shears[result.size()];
          const int               n =
            std::min(int(shears.size() - result.size()), NodeBatch::max_length);
          const auto gradient_after = [&](const int parts) -> BatchGradients & {
            const double left = share * (n_parts - parts) / n_parts;
            for (int i = 0; i < n; ++i)
              gradient[0][2][i] =
                left * shear[i].start_rate + (1 - left) * shear[i].end_rate;
            return gradient;
          };

          for (int i = 0; i < n; ++i)
            C.set(i, shear[i].conformation);
          for (int p = 0; p < n_parts; ++p)
            {
              part.depart(gradient_after(p), C, n);
              part.arrive(gradient_after(p + 1), C, n);
            }
          for (int i = 0; i < n; ++i)
            result.push_back(C[i]);
        }
      return result;
    }

    double
    largest_entry(const Symmetric &a)
    {
      return std::max({std::abs(a.xx),
                       std::abs(a.yy),
                       std::abs(a.zz),
                       std::abs(a.xy),
                       std::abs(a.xz),
                       std::abs(a.yz)});
    }

    /** B A^-1, for two lower triangular factors. */
    Deformation
    quotient(const Symmetric &B, const Symmetric &A)
    {
      const auto solve = [&A](const Row &b) {
        const double z = b.z / A.zz, y = (b.y - z * A.yz) / A.yy;
        return Row{(b.x - y * A.xy - z * A.xz) / A.xx, y, z};
      };
      return {
        solve({B.xx, 0, 0}), solve({B.xy, B.yy, 0}), solve({B.xz, B.yz, B.zz})};
    }
  } // namespace


  PathStretching::PathStretching(const ConstitutiveModel &model,
                                 const double             relaxation_time,
                                 const double             step_size)
    : model(model)
  {
    // Let the last deformation take a of the step's x relaxation times. Of the
    // stress that the two deformations cause, the shares q and p then survive.
    // A weak flow needs (x - a) q = start and a p = end, and N1 in shear needs
    // a^2 p + (x^2 - a^2) q = 2 x start. Round-off hides that in a tiny step.
    constexpr double tiny = 1e-4;
    const double     x    = step_size / relaxation_time;
    double           a = x / 2, log_p = -x / 6, log_q = -5 * x / 6;
    if (x > tiny)
      {
        const RelaxationWeights weights(x);
        a     = x * weights.start / (weights.start + weights.end);
        log_p = std::min(0., std::log(weights.end / a));
        log_q = std::log(weights.start / (x - a));
      }
    relaxing = {Interval(x + log_q), Interval(log_p - log_q), Interval(-log_p)};
    deforming = {(x - a) * relaxation_time, a * relaxation_time};
  }


  void
  PathStretching::depart(const BatchGradients &gradient,
                         const Tensors         C,
                         const int             n,
                         const double *const   yield_share) const
  {
    relax(0, C, n, yield_share);
    deform(gradient, deforming[0], C, n);
    relax(1, C, n, yield_share);
  }


  void
  PathStretching::arrive(const BatchGradients &gradient,
                         const Tensors         C,
                         const int             n,
                         const double *const   yield_share) const
  {
    deform(gradient, deforming[1], C, n);
    if (relaxing[2].length > 0)
      relax(2, C, n, yield_share);
  }

  void
  PathStretching::relax(const unsigned int  part,
                        const Tensors       C,
                        const int           n,
                        const double *const yield_share) const
  {
    if (yield_share != nullptr)
      model.relax_weakened(C, n, relaxing[part], yield_share);
    else
      model.relax(C, n, relaxing[part]);
  }


  std::optional<std::vector<ShearCorrection>>
  shear_corrections(const ConstitutiveModel       &model,
                    const double                   relaxation_time,
                    const double                   step_size,
                    const std::vector<PlaneShear> &shears)
  {
    // Far below any other error of a step, and round-off.
    constexpr double tolerance = 1e-7, round_off = 1e-14;

    const double x     = step_size / relaxation_time;
    const auto   agree = [x](const Symmetric &a, const Symmetric &b) {
      return largest_entry(a - b) <=
             tolerance * std::min(x, 1.) * largest_entry(b - identity) +
               round_off * trace(b);
    };

    // The finest parts may stop short of that, but not by a step's own error.
    const auto are_far_apart = [](const Symmetric &a, const Symmetric &b) {
      constexpr double least_accuracy = 1e-3;
      return largest_entry(a - b) > least_accuracy * largest_entry(b);
    };

    // Halve the parts until that changes nothing. A polymer forgets all but its
    // last relaxation times, as exp(-40) is below round-off.
    constexpr double remembered = 40;
    constexpr int    most_parts = 8192;

    const double                 share = std::min(1., remembered / x);
    const std::vector<Symmetric> coarse =
      march({model, relaxation_time, step_size}, 1, 1, shears);
    std::vector<Symmetric> fine = coarse;
    for (int n = 2; n <= most_parts; n *= 2)
      {
        const std::vector<Symmetric> earlier = std::exchange(
          fine,
          march(
            {model, relaxation_time, share * step_size / n}, n, share, shears));
        if (n == most_parts && !std::equal(earlier.begin(),
                                           earlier.end(),
                                           fine.begin(),
                                           std::not_fn(are_far_apart)))
          return std::nullopt;
        if (!std::equal(earlier.begin(), earlier.end(), fine.begin(), agree))
          continue;
        if (n == 2)
          return std::vector<ShearCorrection>();
        break;
      }

    std::vector<ShearCorrection> corrections;
    for (unsigned int k = 0; k < shears.size(); ++k)
      corrections.push_back(
        {quotient(factor_of(fine[k]), factor_of(coarse[k])), trace(fine[k])});
    return corrections;
  }


  [[gnu::flatten]] void
  ShearCorrection::apply(const Tensors C, const int n) const
  {
    const ShearCorrection local = *this;
    OLDROYD_SPHERES_INDEPENDENT
    for (int i = 0; i < n; ++i)
      {
        const Symmetric result = deformed(C[i], local.F);
        const double    before = trace(C[i]), after = trace(result);
        const double    bound =
          before > local.plane_trace ? before : local.plane_trace;
        C.set(i, (after < bound ? after : bound) / after * result);
      }
  }
} // namespace OldroydSpheres::internal
