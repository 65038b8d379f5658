#pragma once

// The polymer in a thin film, against theory that does not use its nodes.

#include <oldroyd_spheres/contacts/exact_resistance.h>
#include <oldroyd_spheres/contacts/film.h>
#include <oldroyd_spheres/polymer/models.h>

#include <deal.II/base/quadrature_lib.h>

#include "tools.h"

inline std::unique_ptr<ConstitutiveModel>
film_model(const std::string &name)
{
  Parameters::Fluid fluid;
  fluid.model     = name;
  fluid.constants = {{"Mobility factor", 0.2}, {"Extensibility", 20}};
  return create_model(fluid, {});
}

/** A film after 14 relaxation times of the motion @p q. */
inline Film
settled_film(const ConstitutiveModel &model,
             const double             lambda,
             const FilmShape         &shape,
             const Vector6           &q,
             const double             range = 1)
{
  Film film;
  film.shape = shape;
  for (int n = 0; n < 700; ++n)
    film.advance({model, lambda, range},
                 q,
                 film.shape.gap + q[2] * lambda / 50,
                 lambda / 50);
  return film;
}

/** The six flows are free of divergence, and stick to both surfaces. */
inline void
test_film_flow()
{
  Random random(21);
  double divergence = 0, slip = 0;
  for (int trial = 0; trial < 100; ++trial)
    {
      const FilmMotion m     = join(random.vector(), random.vector());
      Vector3          place = 2 * random.vector();
      place[2] /= 4;
      divergence =
        std::max(divergence, std::abs(dealii::trace(film_gradient(m, place))));

      const double  c = place[2] = trial % 2 - 0.5;
      const Vector3 of_surface({m[3] + c * (m[0] - m[5] * place[1]),
                                m[4] + c * (m[1] + m[5] * place[0]),
                                0});
      const Vector3 of_units = m[2] / 2 * Vector3({place[0], place[1], 0});
      slip                   = std::max(slip,
                      (film_velocity(m, place) + of_units - of_surface).norm());
    }
  check_error("a film's flow has no divergence", divergence, 1e-12);
  check_error("a film's flow does not slip", slip, 1e-12);
}

/**
 * As a sphere nears a wall, each tenth of the gap adds a ring of film that is
 * ten times as thick outside as inside. Its dissipation must match the growth
 * of the exact resistance.
 */
inline void
test_film_resistance()
{
  const auto exact = [](const double gap, const Vector6 &q) {
    const FullMatrix<double> R = exact_wall_resistance(1, gap);
    const double             v = q[0] + q[4], w = q[4]; // Of the center.
    return R(0, 0) * v * v + 2 * R(0, 4) * v * w + R(4, 4) * w * w;
  };
  const FilmShape shape{1e-12, 1, 1};
  const QGauss<2> rule(6);
  double          error = 0;
  for (const double rolling : {0., 1., -0.6})
    {
      const Vector6 q({1, 0, 0, 0, rolling, 0});
      double        power = 0;
      for (unsigned int p = 0; p < rule.size(); ++p)
        for (int a = 0; a < 8; ++a)
          {
            const double  H = 1e4 * std::pow(10, rule.point(p)[0]);
            const Matrix3 L = schur_product(
              shape.scales(),
              film_gradient(shape.amplitudes() * q,
                            Vector3({std::sqrt(H) * std::cos(a * pi / 4),
                                     std::sqrt(H) * std::sin(a * pi / 4),
                                     rule.point(p)[1] - 0.5})));
            power += rule.weight(p) * std::log(10) * pi / 4 *
                     std::pow(H * shape.gap, 2) *
                     scalar_product(L + transpose(L), L);
          }
      error = std::max(error,
                       std::abs(power / (exact(1e-6, q) - exact(1e-5, q)) - 1));
    }
  check_error("a film's resistance to sliding and rolling", error, 0.01);

  const Vector6 q({0, 0, 1e-7, 0, 0, 0});
  check_close(
    "a fast polymer's resistance to squeezing, over the exact one",
    settled_film(*film_model("Oldroyd-B"), 1e-3, {1e-4, 1, 1}, q).load[2] /
      q[2] / exact_wall_resistance(1, 1e-4)(2, 2),
    1,
    0.02);
}

/** Thin-film theory to first order in Wi, as doc/films.md quotes it. */
inline void
test_film_at_first_order()
{
  const auto   model = film_model("Oldroyd-B");
  const double gap = 1e-4, lambda = 1e-2, speed = 1e-2;

  const Film sliding =
    settled_film(*model,
                 lambda,
                 {gap, 0.5, 1},
                 Vector6({0.6 * speed, 0.8 * speed, 0, 0, 0, 0}));
  check_close("sliding spheres are parted by lambda U^2 a / gap times",
              -sliding.load[2] * gap / (lambda * speed * speed),
              0.785,
              0.04);

  const double closing  = 1e-5;
  const auto   squeezed = [&](const double lambda) {
    const Film film = settled_film(
      *model, lambda, {gap, 0.5, 1}, Vector6({0, 0, -closing, 0, 0, 0}));
    return film.load[2] * film.shape.gap;
  };
  check_close("a squeezed film with its own C: lag of its load over De",
              (1 - squeezed(lambda) / squeezed(1e-6)) * gap /
                (lambda * closing),
              0.8,
              0.04);
}

/**
 * Between surfaces that spin about their normal, each ring is in steady shear.
 * Giesekus's shear stress is known in closed form.
 */
inline void
test_film_thins()
{
  const double alpha = 0.2, gap = 0.002, R = 0.5, range = 0.1;
  const auto   viscosity = [&](const double wi) {
    const double k   = 8 * alpha * (1 - alpha) * wi * wi;
    const double chi = std::sqrt((std::sqrt(1 + 2 * k) - 1) / k);
    const double f   = (1 - chi) / (1 + (1 - 2 * alpha) * chi);
    return (1 - f) * (1 - f) / (1 + (1 - 2 * alpha) * f);
  };

  double thinned = 0, newtonian = 0;
  for (int i = 0; i < 1000; ++i)
    {
      const double r = (i + 0.5) / 1000 * std::sqrt(2 * R * (range - gap));
      const double H = gap + r * r / (2 * R), x = H / range;
      const double torque = std::pow(1 - x * x, 2) * r * r * r / H;
      newtonian += torque;
      thinned += torque * viscosity(r / H);
    }

  const Film film = settled_film(*film_model("Giesekus"),
                                 1,
                                 {gap, R, 1},
                                 Vector6({0, 0, 0, 0, 0, 1}),
                                 range);
  check_close("a twisted Giesekus film's torque, over that in steady shear",
              film.load[5] / film.linear_load[5] / (thinned / newtonian),
              1,
              0.1);
}

/** C in Oldroyd-B fluid with lambda = 1, from rest along one path. */
template <typename Shape, typename Motion>
Matrix3
conformation_along_path(const Shape   &shape_at,
                        const Motion  &motion_at,
                        const Vector3 &end,
                        const double   time)
{
  const int    n    = 40;
  const double step = time / n;

  std::vector<Vector3> middles(n);
  Vector3              place = end;
  for (int i = n - 1; i >= 0; --i)
    {
      const auto velocity = [m = motion_at((i + 0.5) * step)](
                              const Vector3 &x) { return film_velocity(m, x); };
      middles[i] = runge_kutta(velocity, place, -step / 2, 1);
      place      = runge_kutta(velocity, middles[i], -step / 2, 1);
    }

  const Matrix3 unit({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  Matrix3       C = unit;
  for (int i = 0; i < n; ++i)
    {
      const double  t = (i + 0.5) * step;
      const Matrix3 L = schur_product(shape_at(t).scales(),
                                      film_gradient(motion_at(t), middles[i]));
      C               = runge_kutta(
        [&](const Matrix3 &C) -> Matrix3 {
          return L * C + C * transpose(L) - (C - unit);
        },
        C,
        step,
        1);
    }
  return C;
}

/** The load of a film, against C from paths and a finer rule. */
inline void
test_film_against_paths(const std::string &name,
                        const Vector6     &q,
                        const double       opening,
                        const double       bound = 0.1)
{
  const double time = std::abs(opening) > 2 ? 0.6 : 2, range = 0.1;
  const auto   shape_at = [&](const double t) {
    return FilmShape{1e-3 * std::exp(opening * (t - time)), 0.5, 1};
  };
  const auto motion_at = [&](const double t) {
    return shape_at(t).amplitudes() * q + Vector6({0, 0, opening, 0, 0, 0});
  };

  const auto model = film_model("Oldroyd-B");
  Film       film;
  film.shape = shape_at(0);
  for (int n = 1; n <= 80; ++n)
    film.advance({*model, 1, range}, q, shape_at(n * time / 80).gap, time / 80);

  // In polar coordinates, with r = tan u.
  const FilmShape shape    = shape_at(time);
  const int       n_angles = 16;
  const QGauss<2> rule(20);
  Vector6         on_flows;
  for (unsigned int p = 0; p < rule.size(); ++p)
    for (int a = 0; a < n_angles; ++a)
      {
        const double  r = std::tan(rule.point(p)[0] * pi / 2), H = 1 + r * r;
        const double  angle = 2 * pi * a / n_angles;
        const Vector3 x(
          {r * std::cos(angle), r * std::sin(angle), rule.point(p)[1] - 0.5});
        const double depth = H * shape.gap / range;
        if (depth >= 1)
          continue;

        const double volume = rule.weight(p) * pi * pi / n_angles * r * H * H *
                              shape.gap * shape.gap;
        const Matrix3 C = conformation_along_path(shape_at, motion_at, x, time);
        for (unsigned int k = 0; k < 6; ++k)
          {
            FilmMotion unit;
            unit[k] = 1;
            on_flows[k] +=
              std::pow(1 - depth * depth, 2) * volume *
              scalar_product(
                C, schur_product(shape.scales(), film_gradient(unit, x)));
          }
      }
  const Vector6 load = on_flows * shape.amplitudes();
  check_error("the load of " + name + ", against paths",
              (film.load - load).norm() / load.norm(),
              bound);
}

inline void
test_film_stays_admissible()
{
  const auto model = film_model("FENE-P");
  Film       film;
  film.shape = {1e-5, 0.5, 1};
  for (int n = 0; n < 40; ++n)
    film.advance({*model, 1, 1},
                 Vector6({0.3, 0, 0, 0.2, 0.1, 1}),
                 film.shape.gap * std::exp(0.1),
                 0.05);
  check("a FENE-P film stays positive and short of its extension",
        std::all_of(film.conformation.begin(),
                    film.conformation.end(),
                    [](const Symmetric &C) {
                      return determinant(C) > 0 &&
                             OldroydSpheres::trace(C) < 20;
                    }));
}

inline void
test_films()
{
  test_film_flow();
  test_film_resistance();
  test_film_at_first_order();
  test_film_thins();
  test_film_against_paths("an opening film", {}, 1.5);
  test_film_against_paths("a closing film", {}, -1.5);
  test_film_against_paths(
    "a sliding film", Vector6({0.05, 0.03, 0, 0, 0, 0}), 0);

  // These two are the mesh's limits. In the first, two lobes of pressure nearly
  // cancel. In the second, the stretched core is narrower than the nodes.
  test_film_against_paths(
    "a rolling film", Vector6({0, 0, 0, 0, 0.06, 0}), 0, 0.3);
  test_film_against_paths(
    "a sliding film that is torn open", Vector6({0.1, 0, 0, 0, 0, 0}), 8, 0.3);
  test_film_stays_admissible();
}
