#pragma once

#include <oldroyd_spheres/base/ranks.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  inline constexpr double unlimited = std::numeric_limits<double>::infinity();

  /** One reason to keep the step short. Each part names its own. */
  struct StepLimit
  {
    /** Completes the warning "Time/Step is too long to follow". */
    std::string subject;

    /** The automatic step is at most this long. */
    double step = unlimited;

    /** A fixed step gets the warning if it is longer than this. */
    double longest_fixed = unlimited;

    /** Whether a longer step blows up. Otherwise it only loses accuracy. */
    bool is_for_stability = false;
  };

  /**
   * In a crowd, some gap always sets a record. So a limit takes the cubic mean
   * of the gaps' rates, as a step's error grows with their cubes. Bodies count
   * two at a time, which leaves a lone pair its own rate.
   */
  struct CrowdMean
  {
    /** The mean falls no further below the highest value. */
    static constexpr double least_share = 0.25;

    /** Each rank passes its own @p values. Collective. */
    CrowdMean(const std::vector<double> &values,
              const int                  n_bodies,
              MPI_Comm                   communicator)
    {
      for (const double value : values)
        {
          mean += value * value * value;
          highest = std::max(highest, value);
        }
      highest = over_ranks(MPI_MAX, highest, communicator);
      mean    = std::cbrt(over_ranks(MPI_SUM, mean, communicator) /
                       std::max(1., n_bodies / 2.));
      mean    = std::clamp(mean, least_share * highest, highest);
    }

    double mean = 0, highest = 0;
  };
} // namespace OldroydSpheres::internal
