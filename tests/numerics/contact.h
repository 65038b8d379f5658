#pragma once

// The polymer's share of lubrication, against thin-film theory.

#include <oldroyd_spheres/contacts/contact.h>

#include "bodies.h"

/**
 * Two spheres close a thin gap at the constant speed U. To first order in
 * De = lambda U / gap, the polymer's load is the Newtonian one times
 * 1 - 4 De / 5. doc/method.md gives the derivation.
 */
inline void
test_squeezed_film()
{
  const double speed = 1e-3, range = 10, step = 1e-4;

  Parameters::Fluid fluid;
  fluid.polymer_viscosity = 1;
  fluid.relaxation_time   = 2e-3;
  fluid.modes             = {{fluid.relaxation_time, 1}};

  const Vector3 normal({0.6, 0, 0.8});
  Bodies        spheres =
    bodies_of({sphere_at({}, 1), sphere_at(2 * normal, 1)}, MPI_COMM_SELF);
  const PerBody<Vector6> velocities =
    values_for<Vector6>(spheres, {{}, join(-speed * normal, {})});

  Contact contact;
  contact.second = 1;
  contact.normal = normal;
  contact.gap    = 1e-3;
  for (unsigned int n = 0; n < 500; ++n)
    {
      const Contact earlier = contact;
      contact.gap -= speed * step;
      contact.inherit(earlier, range, 1);

      ContactLaw law;
      law.coefficients[ContactLaw::squeeze] = 1.5 * numbers::PI / contact.gap;
      PerBody<FluidLoad> loads(spheres.roster);
      ContactForce(contact, law, spheres, Enclosure(Vector3()), {}, fluid, step)
        .apply(velocities, contact, loads);
    }

  const double ratio =
    contact.polymer_loads[0].norm() / contact.viscous_load.norm();
  check_close("a squeezed film of polymer: lag of its load over De",
              (1 - ratio) / (fluid.relaxation_time * speed / contact.gap),
              0.8,
              0.01);
}
