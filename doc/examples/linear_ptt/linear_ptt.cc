// The whole program, with one more choice for Fluid/Model.

#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/program.h>

using namespace OldroydSpheres;

/** The linear Phan-Thien and Tanner fluid: R = (1 + epsilon tr X) X. */
struct LinearPTT
{
  explicit LinearPTT(const Parameters::Fluid &fluid)
    : epsilon(fluid.constants.at("Linear PTT epsilon"))
  {
    // With X = C - I, tr X > -3. So in this range X always decays.
    if (epsilon < 0 || epsilon > 1. / 3)
      throw InputError("Fluid/Linear PTT epsilon must be from 0 to 1/3.");
  }

  /** In units of the polymer's viscosity over its relaxation time. */
  Symmetric
  stress(const Symmetric &C) const
  {
    return C - identity;
  }

  /**
   * Solves dC/dt = -R exactly: X keeps its shape, and its trace obeys a
   * logistic equation. The result lies between C and I, so it is positive
   * definite.
   */
  Symmetric
  relax(const Symmetric &C, const Interval &t) const
  {
    const Symmetric X = C - identity;
    return identity + t.decay / (1 + epsilon * trace(X) * (1 - t.decay)) * X;
  }

  double epsilon;
};


int
main(int argc, char **argv)
{
  Extensions extensions;
  extensions.add_model<LinearPTT>(
    {"Linear PTT",
     {{"Linear PTT epsilon", 0.25, "How much stretch speeds up relaxation."}}});
  return run_program(argc, argv, extensions);
}
