#pragma once

// A contact's lubrication in the box's axes, and curved walls.

#include <oldroyd_spheres/contacts/lubrication_force.h>

#include "bodies.h"
#include "film.h"

/** A gap between spheres of radii 1 and 3, in a polymer without a solvent. */
class PolymerGap
{
public:
  PolymerGap(const double lambda, const bool is_linear, const Vector3 &normal)
    : spheres(bodies_of({sphere_at({}, 1), sphere_at({}, 3)}, MPI_COMM_SELF))
    , contact({0, 1, {}, normal, 1e-3})
  {
    parameters.fluid.modes = {{lambda, 1}};
    parameters.spheres.resize(2);
    for (const int s : {0, 1})
      parameters.spheres[s].radius = spheres[s].radius;
    fluid.laws.emplace_back(
      lambda, is_linear ? nullptr : film_model("Oldroyd-B").get());
  }

  /** The load after a step in which the contact has taken its new place. */
  Vector6
  advance(const LubricationForce::Motion &midway,
          const Vector6                  &q,
          const double                    step_size)
  {
    ContactLaw law;
    law.coefficients[ContactLaw::squeeze] = 6 * pi * 0.75 * 0.75 / contact.gap;
    law.coefficients[ContactLaw::slide]   = 40;
    law.coefficients[ContactLaw::roll]    = 50;
    law.coefficients[ContactLaw::slide_roll] = 10;

    LubricationForce force(
      contact, GapShape(contact, spheres, Enclosure(Vector3())), law, 0.75, {});
    force.add_polymer(fluid, contact, midway, {0, step_size});
    const Vector6 load   = force.conclude(q, contact);
    contact.earlier      = {contact.normal, contact.gap};
    contact.opening_rate = linear_part(q) * contact.normal / contact.gap;
    return load;
  }

  Parameters              parameters;
  LubricationForce::Fluid fluid{parameters, {}, 100};
  Bodies                  spheres;
  Contact                 contact;
};

/**
 * Two spheres close a thin gap at the constant speed U. To first order in
 * De = lambda U / gap, the polymer's load is the Newtonian one times
 * 1 - 4 De / 5.
 */
inline void
test_squeezed_film(const bool is_linear)
{
  const double  speed = 1e-3, lambda = 2e-3, step = 1e-4;
  const Vector3 normal({0.6, 0, 0.8});
  const Vector6 q = join(-speed * normal, {});

  PolymerGap gap(lambda, is_linear, normal);
  Vector6    load;
  for (unsigned int n = 0; n < 500; ++n)
    {
      gap.contact.gap -= speed * step;
      load = gap.advance({normal, q, {}}, q, step);
    }
  check_close(std::string("a squeezed film of ") +
                (is_linear ? "linear " : "") +
                "polymer: lag of its load over De",
              (1 - load.norm() / gap.contact.viscous_load.norm()) /
                (lambda * speed / gap.contact.gap),
              0.8,
              0.01);
}

/** A rigid rotation of the whole pair only turns its load along. */
inline void
test_turning_film()
{
  const auto load_after = [](const Vector3 &spin) {
    const auto turn_at = [&](const double time) {
      const Vector3 v = std::sin(time * spin.norm() / 2) / spin.norm() * spin;
      return rotation_of({std::cos(time * spin.norm() / 2), v[0], v[1], v[2]});
    };
    const Vector3 normal({0.6, 0, 0.8});
    const Vector6 q =
      join(Vector3({0.08, 0.03, -0.06}), Vector3({0.02, 0.05, 0.3}));
    const auto q_at = [&](const double time) {
      return Vector6(block_diagonal(turn_at(time), turn_at(time)) * q);
    };

    const double step = 0.01;
    PolymerGap   gap(1, false, normal);
    Vector6      load;
    for (int n = 1; n <= 200; ++n)
      {
        const double middle = (n - 0.5) * step;
        gap.contact.normal  = turn_at(n * step) * normal;
        load                = gap.advance(
          {turn_at(middle) * normal, q_at(middle), spin}, q_at(n * step), step);
      }
    return Vector6(load * block_diagonal(turn_at(2), turn_at(2)));
  };
  const Vector6 still = load_after(Vector3({0, 1e-9, 0}));
  check_error("a turning film's load, against one that stands",
              (load_after(Vector3({0.9, 0.4, -1.3})) - still).norm() /
                still.norm(),
              1e-3);
}

/** A sphere of radius a in a pipe of radius b has the curvatures 1/a - 1/b and
 * 1/a. */
inline void
test_curved_wall()
{
  struct Pipe : FixedSurface
  {
    Gap
    gap_to(const Solid &body) const override
    {
      const Vector3 r({0, body.center[1], body.center[2]});
      return {-r / r.norm(), 4 - r.norm() - body.shape.least_radius()};
    }

    Matrix3
    curvature(const Vector3 &normal) const override
    {
      const Vector3 around({0, normal[2], -normal[1]});
      return -outer_product(around, around) / 4;
    }

    Vector3
    velocity(const Vector3 &point, const UndisturbedFlow &) const override
    {
      return Vector3({0, -point[2], point[1]});
    }
  };
  Enclosure enclosure(Vector3({10, 10, 10}));
  enclosure.walls = {std::make_shared<Pipe>()};

  const Bodies spheres =
    bodies_of({sphere_at(Vector3({0, 1.74, 2.32}), 1)}, MPI_COMM_SELF);
  const NearPair pair = find_near_pairs(spheres, enclosure, 0.5).at(0);
  check_close("the gap to a pipe", pair.gap, 0.1, 1e-12);
  check_close("its reduced radius, by Cox's formula",
              GapShape(pair, spheres, enclosure).reduced_radius(),
              std::sqrt(2 / (1.75 * std::sqrt(0.75))),
              1e-12);
  check_close("the speed at which the turning pipe slides past",
              ContactPoint(pair, spheres, enclosure, {})
                .relative_motion(PerBody<Vector6>(spheres.partition))
                .norm(),
              4,
              1e-12);
}
