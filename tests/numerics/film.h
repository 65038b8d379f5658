#pragma once

// The law of the polymer in a thin film, against thin-film theory.

#include <oldroyd_spheres/contacts/film.h>
#include <oldroyd_spheres/polymer/models.h>
#include <oldroyd_spheres/problem/earlier_formats.h>

#include <deal.II/base/quadrature_lib.h>

#include <boost/math/tools/roots.hpp>

#include "tools.h"

inline std::unique_ptr<ConstitutiveModel>
film_model(const std::string &name, const double mobility_factor = 0.2)
{
  Parameters::Fluid fluid;
  fluid.model     = name;
  fluid.constants = {{"Mobility factor", mobility_factor},
                     {"Extensibility", 20},
                     {"PTT epsilon", 0.1}};
  return create_model(fluid, {});
}

/** The viscosity, Psi_1 / 2 and -Psi_2 of Giesekus's model, in closed form. */
inline Vector3
giesekus_in_shear(const double alpha, const double wi)
{
  const double k   = 8 * alpha * (1 - alpha) * wi * wi;
  const double chi = std::sqrt(2 / (std::sqrt(1 + 2 * k) + 1));
  const double f   = (1 - chi) / (1 + (1 - 2 * alpha) * chi);
  return Vector3({(1 - f) * (1 - f) / (1 + (1 - 2 * alpha) * f),
                  f * (1 - alpha * f) / (alpha * (1 - f) * wi * wi),
                  f / (wi * wi)});
}

inline void
test_viscometric_functions()
{
  // FENE-P and PTT relax f times as fast as Oldroyd-B, where f solves this.
  const auto with_faster_relaxation = [](const auto &equation) {
    const double f =
      boost::math::tools::bisect(
        equation, 1., 1e7, boost::math::tools::eps_tolerance<double>())
        .first;
    return Vector3({1 / f, 1 / (f * f), 0});
  };
  const std::map<std::string, std::function<Vector3(double)>> exact = {
    {"Oldroyd-B",
     [](double) {
       return Vector3({1, 1, 0});
     }},
    {"Giesekus", [](const double wi) { return giesekus_in_shear(0.2, wi); }},
    {"FENE-P",
     [&](const double wi) {
       return with_faster_relaxation(
         [=](const double f) { return 20 * f * f * (f - 1) - 2 * wi * wi; });
     }},
    {"PTT", [&](const double wi) {
       return with_faster_relaxation(
         [=](const double f) { return f * f * std::log(f) - 0.2 * wi * wi; });
     }}};

  for (const auto &[name, of] : exact)
    {
      const ViscometricFunctions table(*film_model(name));
      const auto error_at = [&table, &of = of](const double wi) {
        double error = 0;
        for (unsigned int i = 0; i < 3; ++i)
          error = std::max(error,
                           std::abs(table(wi)[i] - of(wi)[i]) /
                             std::max(of(wi)[i], of(wi)[1]));
        return error;
      };
      double error = 0;
      for (const double wi : {0.001, 0.3, 2., 17., 555., 9000.})
        error = std::max(error, error_at(wi));
      check_error("steady shear of " + name, error, 0.01);
      check_error("the same a decade beyond the table", error_at(1e5), 0.05);
    }
}

/** Saramito's model does not relax below its yield stress, here 0.5 moduli. */
inline void
test_yielding_model()
{
  struct Yielding
  {
    static Symmetric
    stress(const Symmetric &C)
    {
      return C - OldroydSpheres::identity;
    }

    static double
    rate(const double shear_stress, const double n1)
    {
      return std::max(
        0., 1 - 0.5 / std::sqrt(shear_stress * shear_stress + n1 * n1 / 3));
    }

    static Symmetric
    relax(const Symmetric &C, const Interval &t)
    {
      return OldroydSpheres::identity +
             std::exp(-rate(C.xz, C.xx - C.zz) * t.length) * stress(C);
    }
  };
  const ViscometricFunctions table(ModelLoops<Yielding>({}));
  check("a yielding model has a whole table", !table.early_end);

  // In steady shear, the shear stress is Wi / rate.
  const Vector3 at = table(0.1);
  check_close("its viscosity times its rate of relaxation",
              at[0] * Yielding::rate(0.1 * at[0], 0.02 * at[1]),
              1,
              0.01);
}

/** A film with R = 1/2 that is driven from rest, and its whole polymer load. */
class DrivenFilm
{
public:
  DrivenFilm(const ConstitutiveModel &model,
             const double             lambda,
             const double             range)
    : law(lambda, &model)
    , film{1, 1, 0.5, range, 1, 0, {}}
  {
  }

  /** A thin film's leading terms: 2 pi R ln(range / gap) and 6 pi R^2 / gap. */
  Vector6
  newtonian_load() const
  {
    const double along = pi * std::log(film.range / film.gap);
    return schur_product(
      Vector6({along, along, 1.5 * pi / film.gap, 2.4 * along, 2.4 * along, 0}),
      film.motion);
  }

  void
  advance(const Vector6 &motion, const double step_size)
  {
    film.motion           = motion;
    const Vector6 earlier = newtonian_load();
    film.earlier_gap      = film.gap;
    film.gap += step_size * motion[opening];
    film.sliding_resistance = pi * std::log(film.range / film.gap);

    response = law.advance(film, response.memory, step_size);
    lagging  = schur_product(response.decay, lagging) +
              schur_product(response.start, earlier) +
              schur_product(response.end, newtonian_load());
  }

  Vector6
  load() const
  {
    return lagging + response.elastic_load;
  }

  FilmLaw      law;
  Film         film;
  FilmResponse response;
  Vector6      lagging;
};

/** Lubrication's flow at (x, y, z), between z = -+(gap + x^2 + y^2) / 2. */
inline Vector3
film_flow(const Vector6 &m, const Tensor<1, 4> &place_and_gap)
{
  const double x = place_and_gap[0], y = place_and_gap[1];
  const double H = place_and_gap[3] + x * x + y * y, c = place_and_gap[2] / H;
  const double outward = m[rolling_x] * x + m[rolling_y] * y;
  const double pull    = (0.8 * outward + m[opening] / 2) / H,
               bulge   = 0.25 - c * c;

  const double u = m[rolling_x] + c * (m[sliding_x] - m[twisting] * y) +
                   6 * bulge * (m[rolling_x] / 5 - pull * x);
  const double v = m[rolling_y] + c * (m[sliding_y] + m[twisting] * x) +
                   6 * bulge * (m[rolling_y] / 5 - pull * y);
  return Vector3({u,
                  v,
                  c * (m[opening] + 2 * (x * u + y * v)) +
                    bulge * (2 * c * (m[opening] + 2 * outward) +
                             m[sliding_x] * x + m[sliding_y] * y)});
}

/**
 * The load of first order in lambda on a film of unit gap, from the rings that
 * are @p from to @p to thick. It is the integral of tau : grad u_k, with the
 * second-order fluid's tau = -(upper convected rate of A) - alpha A^2, of which
 * the terms that lead in a thin film are kept.
 */
inline Vector6
second_order_load(const Vector6 &motion,
                  const double   alpha,
                  const double   from,
                  const double   to)
{
  using Place      = Tensor<1, 4>;
  const auto slope = [](const auto &f, const Place &at, const unsigned int i) {
    const double H = 1 + at[0] * at[0] + at[1] * at[1];
    Place        shift;
    shift[i] = 1e-3 * (i < 2 ? std::sqrt(H) : H);
    return Vector3((f(at + shift) - f(at - shift)) / (2 * shift[i]));
  };
  const auto gradient = [&](const Vector6 &m, const Place &at) {
    Matrix3 columns;
    for (unsigned int j = 0; j < 3; ++j)
      columns[j] =
        slope([&](const Place &p) { return film_flow(m, p); }, at, j);
    return transpose(columns);
  };
  const auto shear = [&](const Place &at) {
    const Matrix3 L = gradient(motion, at);
    return Vector3({L[0][2], L[1][2], 0});
  };

  const QAnisotropic<2> rule(QGauss<1>(40), QGauss<1>(4));
  const int             n_angles = 8;
  Vector6               load;
  for (unsigned int p = 0; p < rule.size(); ++p)
    for (int a = 0; a < n_angles; ++a)
      {
        const double H = from * std::pow(to / from, rule.point(p)[0]);
        const double r = std::sqrt(H - 1), angle = 2 * pi * a / n_angles;
        const Place  at({r * std::cos(angle),
                         r * std::sin(angle),
                         (rule.point(p)[1] - 0.5) * H,
                         1});

        Matrix3      K       = gradient(motion, at);
        const double thicken = K[2][2];
        K[2]                 = Vector3();
        K[0][2] = K[1][2] = 0;
        const Vector3 s = shear(at), u = film_flow(motion, at);

        Vector3 across = K * s + 3 * thicken * s -
                         alpha * (K * s + s * K + 2 * thicken * s) -
                         motion[opening] * slope(shear, at, 3);
        for (unsigned int j = 0; j < 3; ++j)
          across -= u[j] * slope(shear, at, j);
        Matrix3 tau = (2 - alpha) * outer_product(s, s);
        tau[0][2]   = across[0];
        tau[1][2]   = across[1];
        tau[2][2]   = -alpha * (s * s);

        for (unsigned int k = 0; k < 6; ++k)
          {
            Vector6 unit;
            unit[k] = 1;
            load[k] += rule.weight(p) * std::log(to / from) * pi / n_angles *
                       H * H * scalar_product(tau, gradient(unit, at));
          }
      }
  return load;
}

inline void
test_film_at_first_order(const double alpha)
{
  const auto model    = film_model(alpha > 0 ? "Giesekus" : "Oldroyd-B", alpha);
  const auto from_law = [&](const Vector6 &motion, const double range) {
    // The mean over both directions leaves out all that is linear.
    const double lambda = 1e-5;
    Vector6      load;
    for (const double sign : {-1., 1.})
      {
        DrivenFilm driven(*model, lambda, range);
        for (int n = 0; n < 1500; ++n)
          driven.advance(sign * motion, lambda / 50);
        load += (driven.load() - driven.newtonian_load()) / (2 * lambda);
      }
    return load;
  };
  const auto worst =
    [](const Vector6 &load, const Vector6 &expected, const unsigned int n) {
      double error = 0;
      for (unsigned int k = 0; k < n; ++k)
        error = std::max(error, std::abs(load[k] / expected[k] - 1));
      return error;
    };
  const std::string fluid =
    alpha > 0 ? " in Giesekus fluid" : " in Oldroyd-B fluid";

  double error = 0;
  for (const Vector6 &motion : {Vector6({3, -2, 0.5, 0.3, 0.2, 0}),
                                Vector6({0.3, 0.2, -0.5, 1, -2, 0}),
                                Vector6({0.1, 0.2, 2, -0.1, 0.1, 0})})
    error = std::max(error,
                     worst(from_law(motion, 1e6),
                           second_order_load(motion, alpha, 1, 1e6),
                           5));
  check_error(
    "sliding, rolling and squeezing at first order" + fluid, error, 0.03);

  // The loads of a twist grow as the logarithm of the range.
  const Vector6 twist({0.7, -0.4, 0, 0.5, 0.9, 0.05});
  check_error("twisting at first order" + fluid,
              worst(from_law(twist, 1e7) - from_law(twist, 1e5),
                    second_order_load(twist, alpha, 1e5, 1e7),
                    6),
              0.03);
}

/**
 * The parting force, in eta_p U l^3 / gap^2, of the thin-film solver whose flow
 * responds: see `contrib/verify gap-law`. The law is calibrated on the second
 * half of these.
 */
inline void
test_film_against_solver()
{
  struct Case
  {
    double              rolling, deborah;
    std::vector<double> forces; ///< At 1/2, 1, 2, 3 or 4, and 6 times lambda.
  };
  const std::vector<Case> cases = {
    {0, 0.5, {0.0355, 0.1041, 0.2356, 0.3202, 0.3992}},
    {0, 1, {0.0711, 0.2101, 0.4833, 0.6677, 0.8509}},
    {0, 2, {0.1437, 0.4334, 1.0357, 1.4415}},
    {0, 4, {0.2984, 0.9445, 2.1712}},
    {0, 8, {0.6667}},
    {0.5, 0.5, {0.0494, 0.1411, 0.2972, 0.4102}},
    {0.5, 1, {0.0959, 0.2576, 0.4797, 0.5936}},
    {0.5, 2, {0.1730, 0.3950, 0.6057, 0.6660}},
    {0.5, 4, {0.2564, 0.4487, 0.5612}}};

  const auto model = film_model("Oldroyd-B");
  double     worst = 0;
  for (const auto &[rolling, deborah, forces] : cases)
    for (unsigned int n = 0; n < forces.size(); ++n)
      {
        const std::array<double, 5> times = {
          0.5, 1, 2, rolling > 0 ? 4. : 3., 6};
        DrivenFilm driven(*model, deborah, 1e6);
        driven.advance(Vector6({0.6, 0.8, 0, 0.6 * rolling, 0.8 * rolling, 0}),
                       times[n] * deborah);
        worst = std::max(worst,
                         std::abs(driven.load()[opening] + forces[n]) /
                           (0.2 * forces[n] + 0.02));
      }
  check_error("a film's parting force, in 20% plus 0.02", worst, 1);
}

/** Between sliding surfaces, each ring is about in steady shear. */
inline void
test_film_thins()
{
  const double range = 300, wi = 50;
  Vector3      thinned, unthinned;
  for (int i = 0; i < 2000; ++i)
    {
      const double  H    = std::pow(range, (i + 0.5) / 2000);
      const double  fade = std::pow(1 - H * H / (range * range), 2);
      const Vector3 at   = giesekus_in_shear(0.2, wi / H);
      thinned += fade * Vector3({at[0], (at[1] + at[2]) / H, 0});
      unthinned += fade * Vector3({1, 1 / H, 0});
    }

  const auto load_of = [&](const std::string &model) {
    DrivenFilm driven(*film_model(model), 1, range);
    driven.advance(Vector6({wi, 0, 0, 0, 0, 0}), 1e4);
    return driven.load();
  };
  const Vector6 giesekus  = load_of("Giesekus"),
                oldroyd_b = load_of("Oldroyd-B");
  check_close("a thinned film's drag, over that of its rings",
              giesekus[sliding_x] / oldroyd_b[sliding_x] /
                (thinned[0] / unthinned[0]),
              1,
              0.03);
  check_close("its parting force, over that of its rings",
              giesekus[opening] / oldroyd_b[opening] /
                (thinned[1] / unthinned[1]),
              1,
              0.03);
}

/** At speeds up to 1, |S| stays below lambda, and N between 0 and 2 lambda^2.
 */
inline void
test_film_is_bounded()
{
  Random random(23);
  bool   is_bounded = true;
  for (const char *model : {"Oldroyd-B", "Giesekus", "FENE-P", "PTT"})
    for (const double lambda : {0.01, 5., 1000.})
      {
        const FilmLaw law(lambda, film_model(model).get());
        Film          film{0.5, 0.5, 0.5, 1, 1, 10, {}};
        FilmMemory    memory;
        for (int n = 0; n < 2000; ++n)
          {
            film.earlier_gap =
              std::exchange(film.gap, std::pow(10, random.between(-7, 0)));
            film.motion = join(random.vector(), n % 3 * random.vector() / 2) /
                          std::sqrt(6.);
            const FilmResponse response = law.advance(
              film, memory, lambda * std::pow(10, random.between(-5, 2)));
            memory = response.memory;

            // The logarithm of the gap changes by a factor of 24 at most.
            is_bounded = is_bounded &&
                         memory.displacement.norm() < 1.01 * lambda &&
                         memory.hardening > 0 && memory.hardening < 24 &&
                         std::isfinite(response.elastic_load.norm() +
                                       response.decay.norm());
            for (unsigned int k = 0; k < 3; ++k)
              is_bounded = is_bounded && memory.mean_squares[k] >= 0 &&
                           memory.mean_squares[k] < 2.01 * lambda * lambda;
          }
      }
  check("a film's memory is bounded at any gap, step and Wi", is_bounded);
}

/** Nodes of an older checkpoint, in the steady shear of sliding and rolling. */
inline void
test_stored_film()
{
  const Vector3 normal({0.6, 0, 0.8}), tangent({0, 1, 0});
  const Vector6 S({0.3, -0.2, 0, 0.1, 0.4, 0});

  StoredFilm      film{{0, 1, {}, normal, 1}, tangent, 1, {}};
  const QGauss<1> gauss(4);
  for (int n = 0; n < 1024; ++n)
    {
      const auto along = [](const int i) {
        return std::sinh(0.42 * (i - 7.5));
      };
      const double x = along(n / 64), y = along(n / 4 % 16),
                   H     = 1 + x * x + y * y;
      const auto flow_at = [&](const double shift) {
        return film_flow(
          S,
          Tensor<1, 4>({x, y, (gauss.point(n % 4)[0] - 0.5) * H + shift, 1}));
      };
      const Vector3 s = flow_at(0.5) - flow_at(-0.5);
      film.conformations.push_back({1 + 2 * s[0] * s[0],
                                    1 + 2 * s[1] * s[1],
                                    1,
                                    2 * s[0] * s[1],
                                    s[0],
                                    s[1]});
    }

  const auto in_new_axes = [&](const double x, const double y) {
    return film_axes(normal) *
           (x * tangent + y * cross_product_3d(normal, tangent));
  };
  const FilmMemory memory = film.memory();
  check_error(
    "an older film's displacements",
    (memory.displacement - join(in_new_axes(0.3, -0.2), in_new_axes(0.1, 0.4)))
      .norm(),
    1e-12);
  check_error("their mean squares",
              (memory.mean_squares - Vector3({0.26, 0.34, 0})).norm(),
              1e-12);
}

inline void
test_films()
{
  test_viscometric_functions();
  test_yielding_model();
  test_film_at_first_order(0);
  test_film_at_first_order(0.4);
  test_film_against_solver();
  test_film_thins();
  test_film_is_bounded();
  test_stored_film();
}
