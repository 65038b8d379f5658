#pragma once

#include <oldroyd_spheres/base/errors.h>

#include <cmath>
#include <sstream>

namespace OldroydSpheres::internal
{
  /**
   * When conjugate gradients stop. Residuals and their reference are both
   * powers, r . P^-1 r, so that their ratio does not depend on the units.
   */
  class Convergence
  {
  public:
    Convergence(const double       tolerance,
                const double       reference,
                const unsigned int max_iterations)
      : tolerance(tolerance)
      , reference(reference)
      , max_iterations(max_iterations)
    {
    }

    /** Throws a StepError if it will not converge. */
    bool
    is_reached(const double residual, const unsigned int iteration) const
    {
      if (!std::isfinite(residual) || !std::isfinite(reference))
        throw StepError("The flow is no longer finite. Lower Time/Step, and "
                        "check the expressions in Flow.");

      // A flow that dies out must not be followed into underflow.
      if (residual <= tolerance * tolerance * reference || residual < 1e-250)
        return true;

      if (iteration >= max_iterations)
        {
          std::ostringstream message;
          message << "The flow solver did not converge: after " << iteration
                  << " iterations its relative residual is "
                  << std::sqrt(residual / reference) << ", above " << tolerance
                  << ". Raise Method/Tolerance or Method/Point spacing.";
          throw StepError(message.str());
        }
      return false;
    }

  private:
    double       tolerance;
    double       reference;
    unsigned int max_iterations;
  };
} // namespace OldroydSpheres::internal
