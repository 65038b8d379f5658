#include <oldroyd_spheres/contacts/grid_share.h>

#include <algorithm>
#include <array>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr std::array<double, 9> table_gaps =
      {0, 0.1, 0.25, 0.5, 1, 1.5, 2, 3, 4};
    constexpr std::array<double, 3> table_radii = {3.2, 4.8, 8};

    using PartingTable =
      std::array<std::array<double, table_gaps.size()>, table_radii.size()>;

    // The exact force less the program's, in the two flows of `contrib/verify
    // grid-share`.
    // That prints what should be added to each entry, after a change of the
    // stencils.
    // clang-format off
    constexpr PartingTable of_equal_spheres = {{
      {0, -0.049, -0.057, -0.051, -0.051, -0.052, -0.028, -0.001, 0},
      {0,  0.043,  0.100,  0.130,  0.069,  0.035,  0.014,  0.004, 0},
      {0,  0.109,  0.218,  0.189,  0.102,  0.053,  0.028,  0.010, 0}}};
    constexpr PartingTable of_walls = {{
      {0,  0.061,  0.108,  0.116,  0.071,  0.028,  0.022,  0.009, 0},
      {0,  0.247,  0.279,  0.183,  0.082,  0.053,  0.031,  0.011, 0},
      {0,  0.326,  0.358,  0.236,  0.090,  0.049,  0.029,  0.011, 0}}};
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


  double
  missed_parting(const double gap, const double radius, const double contrast)
  {
    return interpolated(table_radii, radius, [&](const std::size_t r) {
      return interpolated(table_gaps, gap, [&](const std::size_t g) {
        return (1 - contrast) * of_equal_spheres[r][g] +
               contrast * of_walls[r][g];
      });
    });
  }
} // namespace OldroydSpheres::internal
