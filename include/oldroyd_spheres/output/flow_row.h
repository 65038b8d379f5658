#pragma once

#include <limits>

namespace OldroydSpheres
{
  /** A row of flow.csv. doc/output.md defines the columns. */
  struct FlowRow
  {
    double       time           = 0;
    double       step_size      = 0; ///< Zero in the first row alone.
    unsigned int iterations     = 0;
    double       shear_rate     = 0;
    double       strain         = 0;
    double       wall_stress    = 0;
    double       shear_stress   = 0;
    double       n1             = 0;
    double       n2             = 0;
    double       flow_rate      = 0;
    double       max_trace      = 3;
    double       min_eigenvalue = 1;
    double       min_gap        = std::numeric_limits<double>::infinity();

    /** The table has it only if the flow rate is set. */
    double pressure_gradient = 0;
  };
} // namespace OldroydSpheres
