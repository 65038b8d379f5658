#include <oldroyd_spheres/base/time_step.h>
#include <oldroyd_spheres/contacts/film.h>

#include <algorithm>
#include <limits>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * Fluid that passes through the film's width l at the rolling speed u takes
     * its memory along. That adds a rate c u / l to the relaxation. These c are
     * calibrated on a thin-film solver, by `contrib/verify gap-law`.
     */
    constexpr double flushing_of_displacements = 2.1;
    constexpr double flushing_of_rolling       = 3.7;

    /** In the logarithm of the thickness, between the rings of RingMeans. */
    constexpr double ring_spacing = 0.5;

    Vector6
    for_each_motion(const double sliding,
                    const double normal,
                    const double rolling,
                    const double twist)
    {
      return Vector6({sliding, sliding, normal, rolling, rolling, twist});
    }

    /** The products a . b of sliding, of rolling and of twisting. */
    Vector3
    products(const Vector6 &a, const Vector6 &b)
    {
      const Vector6 c = schur_product(a, b);
      return Vector3({c[sliding_x] + c[sliding_y],
                      c[rolling_x] + c[rolling_y],
                      c[twisting]});
    }

    /** The integral of exp(-rate t) from 0 to @p time. */
    double
    fading_integral(const double rate, const double time)
    {
      return rate * time > 0 ? -std::expm1(-rate * time) / rate : time;
    }

    /** Call visit(H, speed, fade) for rings of the film that are H gaps thick,
     * evenly in ln H. The speed is the root mean square of shear rate times
     * thickness. With the fade, the grid takes over smoothly. */
    template <typename Visitor>
    void
    for_each_ring(const Film &film, const Visitor &visit)
    {
      const Vector3 squares      = products(film.motion, film.motion);
      const double  l2           = 2 * film.reduced_radius * film.gap;
      const double  opening_rate = film.motion[opening] / film.gap;
      const double  edge         = 1 + film.range / film.gap;
      const double  growth       = std::exp(ring_spacing);
      for (double H = std::sqrt(growth); H < edge; H *= growth)
        {
          const double y = 1 - 1 / H, fade = 1 - H * H / (edge * edge);
          visit(H,
                std::sqrt(squares[0] +
                          0.48 * (1 - 4 * y + 8 * y * y) * squares[1] +
                          l2 * (3 * opening_rate * opening_rate * y / H +
                                squares[2] * (H - 1))),
                fade * fade);
        }
    }

    /**
     * The model's steady shear, averaged over rings of the film. Each ring is
     * sheared at its own rate, and counts as it does in a Newtonian load.
     */
    struct RingMeans
    {
      /** Of a linear fluid. */
      RingMeans() = default;

      RingMeans(const Film                 &film,
                const ViscometricFunctions &shear,
                const double                lambda)
      {
        Vector3 weights, viscosities;
        double  first = 0, second = 0;
        for_each_ring(
          film, [&](const double H, const double speed, const double fade) {
            const ViscometricFunctions::Values at =
              shear(lambda * speed / (H * film.gap));

            // For sliding, squeezing and parting.
            const Vector3 weight = fade * Vector3({1, (1 - 1 / H) / H, 1 / H});
            weights += weight;
            viscosities += at[ViscometricFunctions::viscosity] * weight;
            first += at[ViscometricFunctions::first_normal] * weight[2];
            second += at[ViscometricFunctions::second_normal] * weight[2];
          });
        sliding_viscosity   = viscosities[0] / weights[0];
        squeezing_viscosity = viscosities[1] / weights[1];
        core_viscosity      = viscosities[2] / weights[2];
        first_normal        = first / weights[2];
        normal_ratio        = std::clamp(second / first, 0., 1.);
      }

      double sliding_viscosity = 1, squeezing_viscosity = 1, core_viscosity = 1;
      double first_normal = 1;
      double normal_ratio = 0; ///< -2 Psi_2 / Psi_1
    };

    /**
     * A load that the polymer remembers goes as the film's resistance to this
     * power p, while the gap changes. Thin-film theory gives it at first order
     * in Wi. A power of 1/2 keeps the stored energy.
     */
    Vector6
    resistance_powers(const double normal_ratio)
    {
      const Vector6 oldroyd_b = for_each_motion(0.25, 0.2, 0.17, 0.5);
      const Vector6 half      = for_each_motion(0.5, 0.5, 0.5, 0.5);
      return oldroyd_b + normal_ratio * (half - oldroyd_b);
    }

    /** How the resistance to each motion has grown over the step. */
    Vector6
    resistance_growth(const Film &film)
    {
      const double along = std::log1p(film.range / film.gap) /
                           std::log1p(film.range / film.earlier_gap);
      return for_each_motion(along, film.earlier_gap / film.gap, along, along);
    }

    /**
     * What becomes of a remembered load at p = 1/2 along the film, and p = 1/5
     * across it. Both fade out toward the range, where the pair is forgotten.
     */
    Vector6
    linear_carry_over(const Film &film)
    {
      const auto scales = [&](const double gap) {
        const double x = std::clamp(gap / film.range, 1e-9, 1 - 1e-9);
        return std::pair(std::sqrt((x - 1) * std::log(x)),
                         (1 - x) / std::pow(x, 0.2));
      };
      const auto   now = scales(film.gap), before = scales(film.earlier_gap);
      const double along = now.first / before.first;
      return for_each_motion(along, now.second / before.second, along, along);
    }

    /** T m' + m = viscosity g in each motion, with T = viscosity lambda. */
    FilmResponse
    lagging_load(const Film &film, const RingMeans &means, const double x)
    {
      const RelaxationWeights along(x / means.sliding_viscosity),
        across(x / means.squeezing_viscosity);
      const auto per_motion = [](const double tangential, const double normal) {
        return for_each_motion(tangential, normal, tangential, tangential);
      };
      const Vector6 carried = linear_carry_over(film);
      const Vector6 viscosity =
        per_motion(means.sliding_viscosity, means.squeezing_viscosity);

      return {schur_product(carried, per_motion(along.decay, across.decay)),
              schur_product(schur_product(carried, viscosity),
                            per_motion(along.start, across.start)),
              schur_product(viscosity, per_motion(along.end, across.end)),
              {},
              {}};
    }

    /**
     * Give the lagging load its @p powers p. Along the film it is then driven
     * by H g, where H is the remembered mean of the earlier resistance over the
     * present one, to the power 1 - p. Returns the new H of sliding.
     */
    double
    harden(FilmResponse            &response,
           const Film              &film,
           const Vector6           &powers,
           const RelaxationWeights &weights,
           const double             earlier)
    {
      const Vector6 growth = resistance_growth(film);
      const double  hardening =
        weights.end + (weights.decay * earlier + weights.start) *
                        std::pow(growth[sliding_x], powers[sliding_x] - 1);

      const Vector6 linear_powers = for_each_motion(0.5, 0.2, 0.5, 0.5);
      const Vector6 of_hardening  = for_each_motion(
        1, 0, (1 - powers[rolling_x]) / (1 - powers[sliding_x]), 0);
      const double log_earlier = std::log(earlier),
                   log_now     = std::log(hardening);
      for (unsigned int i = 0; i < twisting; ++i)
        {
          const double kept = std::pow(growth[i], powers[i] - linear_powers[i]);
          response.decay[i] *= kept;
          response.start[i] *= kept * std::exp(of_hardening[i] * log_earlier);
          response.end[i] *= std::exp(of_hardening[i] * log_now);
        }
      return hardening;
    }

    /** dS/dt = u - S / T and dN/dt = 2 S . u - N / T_N, for a constant u. */
    FilmMemory
    remember(FilmMemory       memory,
             const Film      &film,
             const RingMeans &means,
             const double     lambda,
             const double     time)
    {
      Vector6 u  = film.motion;
      u[opening] = 0;

      // These times give the model's own stresses in steady shear.
      const double  width    = std::sqrt(2 * film.reduced_radius *
                                     std::sqrt(film.gap * film.earlier_gap));
      const double  flushing = std::hypot(u[rolling_x], u[rolling_y]) / width;
      const double  of_s     = std::hypot(1 / (lambda * means.core_viscosity),
                                     flushing_of_displacements * flushing);
      const double  of_n = means.core_viscosity / (lambda * means.first_normal);
      const Vector3 rates(
        {of_n, std::hypot(of_n, flushing_of_rolling * flushing), of_n});

      const Vector6 steady = u / of_s, excess = memory.displacement - steady;
      const Vector3 from_steady = products(steady, u),
                    from_excess = products(excess, u);
      for (unsigned int k = 0; k < 3; ++k)
        memory.mean_squares[k] =
          std::exp(-rates[k] * time) * memory.mean_squares[k] +
          2 * from_steady[k] * fading_integral(rates[k], time) +
          2 * from_excess[k] * std::exp(-std::min(of_s, rates[k]) * time) *
            fading_integral(std::abs(of_s - rates[k]), time);
      memory.displacement = steady + std::exp(-of_s * time) * excess;
      return memory;
    }

    /**
     * The parting force of sliding and of rolling, in pi R N / gap, as far as
     * it comes from rings within the range. Over all rings, it is p and 12 p
     * / 5.
     */
    std::pair<double, double>
    parting_coefficients(const Film &film, const double normal_ratio)
    {
      // The integral of (1 - H^2 / edge^2)^2 H^-n over d ln H, up to the edge.
      const double edge              = std::max(1., film.range / film.gap),
                   e2                = 1 / (edge * edge);
      const double          log_edge = std::log(edge);
      std::array<double, 5> M        = {};
      for (int n = 1; n <= 4; ++n)
        {
          const double decayed = std::pow(edge, -n);
          const auto   term    = [&](const int power, const double at_one) {
            return power == n ? at_one * log_edge :
                                     (decayed - at_one) / (power - n);
          };
          M[n] = term(0, 1) - 2 * term(2, e2) + term(4, e2 * e2);
        }

      // A second-order fluid's density of force is a polynomial in 1 / H.
      return {1.5 * M[2] - 0.5 * M[1] + normal_ratio * 0.5 * M[2],
              -2.928 * M[1] + 11.28 * M[2] - 3.456 * M[3] - 4.608 * M[4] +
                normal_ratio * (2.592 * M[1] - 5.904 * M[2] + 3.456 * M[3])};
    }

    /** What the grid's own parting force lacks, in pi R / gap. */
    double
    of_grid(const FilmMemory &memory, const PartingCoefficients &extra)
    {
      // The mean of v . u follows from both mean squares, and the angle between
      // the displacements.
      const Vector6 &S     = memory.displacement;
      const Vector3 &N     = memory.mean_squares;
      const double   angle = std::atan2(S[sliding_y], S[sliding_x]) -
                           std::atan2(S[rolling_y], S[rolling_x]);
      return extra.sliding * N[0] + extra.rolling * N[1] +
             extra.both * std::sqrt(std::max(0., N[0] * N[1])) *
               std::cos(angle);
    }

    /** The loads of first order in Wi, times lambda, that m does not have. */
    Vector6
    elastic_load(const FilmMemory &memory, const Film &film, const double ratio)
    {
      const Vector6 &S = memory.displacement;
      const Vector3 &N = memory.mean_squares;
      const double   R = film.reduced_radius;

      // A twist turns remembered rolling into sliding, and back. Whole turns
      // cancel, so that a fast twist counts for less.
      const double turn = S[twisting] / (1 + S[twisting] * S[twisting]);
      const double a = (1 - 0.4 * ratio) * turn, b = (0.6 + 0.4 * ratio) * turn;
      Vector6      load =
        film.sliding_resistance *
        Vector6({-a * S[rolling_y],
                 a * S[rolling_x],
                 -(1 - ratio / 2) * R * N[2],
                 -b * S[sliding_y],
                 b * S[sliding_x],
                 (0.8 - 0.4 * ratio) * (S[sliding_y] * S[rolling_x] -
                                        S[sliding_x] * S[rolling_y])});

      const auto [of_sliding, of_rolling] = parting_coefficients(film, ratio);
      // In steady sliding, N is twice the square of the displacement.
      const double most =
        film.stretch_limit ?
          2 * std::pow(*film.stretch_limit, 2) * 2 * R * film.gap :
          std::numeric_limits<double>::infinity();
      const double of_film =
        film.force_factor * film.share *
        (of_sliding * std::min(N[0], most) + of_rolling * std::min(N[1], most));
      load[opening] -=
        pi * R / film.gap * (of_film + of_grid(memory, film.extra_parting));
      return load;
    }
  } // namespace


  double
  mean_viscosity(const Film         &film,
                 const ViscosityLaw &law,
                 const double        least_rate)
  {
    // A ring dissipates its viscosity times the square of its speed.
    double power = 0, weights = 0;
    for_each_ring(
      film, [&](const double H, const double speed, const double fade) {
        const double weight = fade * speed * speed;
        weights += weight;
        power += weight *
                 law.viscosity(std::hypot(speed / (H * film.gap), least_rate));
      });
    return weights > 0 ? power / weights : law.viscosity(least_rate);
  }

  FilmMemory
  FilmMemory::turned(const double angle) const
  {
    const double c = std::cos(angle), s = std::sin(angle);
    FilmMemory   result = *this;
    for (const unsigned int x : {sliding_x, rolling_x})
      {
        result.displacement[x] = c * displacement[x] - s * displacement[x + 1];
        result.displacement[x + 1] =
          s * displacement[x] + c * displacement[x + 1];
      }
    return result;
  }


  FilmLaw::FilmLaw(const double relaxation_time, const ConstitutiveModel *model)
    : lambda(relaxation_time)
  {
    if (model != nullptr)
      shear.emplace(*model);
  }


  FilmResponse
  FilmLaw::advance(const Film       &film,
                   const FilmMemory &memory,
                   const double      step_size) const
  {
    const double x = step_size / lambda;
    if (!shear)
      return lagging_load(film, RingMeans(), x);

    const RingMeans means(film, *shear, lambda);
    const Vector6   powers   = resistance_powers(means.normal_ratio);
    FilmResponse    response = lagging_load(film, means, x);

    response.memory = remember(memory, film, means, lambda, step_size);
    response.memory.hardening =
      harden(response,
             film,
             powers,
             RelaxationWeights(x / means.sliding_viscosity),
             memory.hardening);
    response.elastic_load =
      elastic_load(response.memory, film, means.normal_ratio) / lambda;
    return response;
  }
} // namespace OldroydSpheres::internal
