#include <oldroyd_spheres/contacts/grid_share.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr std::array<double, 9> table_gaps =
      {0, 0.1, 0.25, 0.5, 1, 1.5, 2, 3, 4};
    constexpr std::array<double, 3> table_radii = {3.2, 4.8, 8};

    using PartingTable =
      std::array<std::array<double, table_gaps.size()>, table_radii.size()>;

    // The exact force less the program's, in the flows of the study
    // grid-share. That prints what should be added to each entry, after a
    // change of the stencils.
    // clang-format off
    constexpr PartingTable of_equal_spheres = {{
      {0, -0.052, -0.069, -0.073, -0.078, -0.079, -0.053, -0.031, 0},
      {0,  0.034,  0.083,  0.108,  0.050,  0.020,  0.003, -0.004, 0},
      {0,  0.094,  0.188,  0.152,  0.070,  0.031,  0.014,  0.006, 0}}};
    constexpr PartingTable of_sliding_on_walls = {{
      {0,  0.061,  0.107,  0.111,  0.061,  0.020,  0.014,  0.001, 0},
      {0,  0.241,  0.273,  0.177,  0.072,  0.042,  0.023,  0.005, 0},
      {0,  0.317,  0.346,  0.227,  0.082,  0.040,  0.021,  0.006, 0}}};
    constexpr PartingTable of_rolling_on_walls = {{
      {0, -0.085, -0.113, -0.110, -0.193, -0.204, -0.121, -0.047, 0},
      {0, -0.251, -0.513, -0.526, -0.263, -0.202, -0.116, -0.035, 0},
      {0, -0.356, -0.750, -0.692, -0.258, -0.116, -0.068, -0.017, 0}}};
    constexpr PartingTable of_both_on_walls = {{
      {0, -0.161, -0.294, -0.358, -0.247, -0.087, -0.059, -0.043, 0},
      {0, -0.138, -0.326, -0.441, -0.300, -0.140, -0.058, -0.030, 0},
      {0, -0.115, -0.259, -0.357, -0.265, -0.117, -0.048, -0.018, 0}}};
    constexpr PartingTable of_sliding_when_immersed = {{
      {0, 0.042, 0.092, 0.104, 0.041, 0.018, 0.007, 0.001, 0},
      {0, 0.124, 0.214, 0.150, 0.048, 0.025, 0.014, 0.004, 0},
      {0, 0.164, 0.224, 0.172, 0.060, 0.028, 0.014, 0.005, 0}}};
    constexpr PartingTable of_rolling_when_immersed = {{
      {0, 0.019, 0.082, 0.160, 0.089, 0.007, -0.033, -0.038, 0},
      {0, 0.045, 0.065, -0.102, -0.023, -0.005, -0.019, -0.024, 0},
      {0, 0.141, 0.119, -0.057, -0.052, 0.019, 0.004, -0.008, 0}}};
    constexpr PartingTable of_both_when_immersed = {{
      {0, -0.073, -0.128, -0.156, -0.178, -0.138, -0.119, -0.028, 0},
      {0, -0.081, -0.196, -0.276, -0.207, -0.160, -0.109, -0.034, 0},
      {0, -0.066, -0.171, -0.293, -0.224, -0.138, -0.092, -0.034, 0}}};
    // clang-format on

    /** Linear between the @p places, and constant beyond them. */
    template <std::size_t n, typename Value>
    double
    interpolated(const std::array<double, n> &places,
                 const double                 x,
                 const Value                 &value_at)
    {
      const std::size_t i =
        std::upper_bound(places.begin() + 1, places.end() - 1, x) -
        places.begin();
      const double t =
        std::clamp((x - places[i - 1]) / (places[i] - places[i - 1]), 0., 1.);
      return (1 - t) * value_at(i - 1) + t * value_at(i);
    }
  } // namespace


  PartingCoefficients
  missed_parting(const double gap,
                 const double radius,
                 const double contrast,
                 const bool   is_immersed_wall)
  {
    const auto from = [&](const PartingTable &table) {
      return interpolated(table_radii, radius, [&](const std::size_t r) {
        return interpolated(
          table_gaps, gap, [&](const std::size_t g) { return table[r][g]; });
      });
    };

    if (is_immersed_wall)
      return {from(of_sliding_when_immersed),
              from(of_rolling_when_immersed),
              from(of_both_when_immersed)};

    // The sign of v . u tells whether the smaller body's surface is the faster.
    const double like_wall = std::abs(contrast);
    return {(1 - like_wall) * from(of_equal_spheres) +
              like_wall * from(of_sliding_on_walls),
            like_wall * from(of_rolling_on_walls),
            contrast * from(of_both_on_walls)};
  }
} // namespace OldroydSpheres::internal
