#include <oldroyd_spheres/spheres/exact_resistance.h>
#include <oldroyd_spheres/spheres/lubrication.h>

#include <set>

namespace OldroydSpheres::internal
{
  Lubrication::Lubrication(const std::vector<Sphere>      &spheres,
                           const double                    cell_size,
                           std::unique_ptr<GridResistance> grid)
    : cell_size(cell_size)
    , grid(std::move(grid))
  {
    std::set<double> radii;
    for (const Sphere &sphere : spheres)
      radii.insert(sphere.radius);
    has_many_radii = radii.size() > 6;
  }


  double
  Lubrication::tabulated_radius(const Sphere &sphere) const
  {
    // A table for each pair of many radii would take too long, so these are
    // rounded to six steps an octave.
    const double radius = sphere.radius / cell_size;
    return has_many_radii ? std::exp2(std::round(6 * std::log2(radius)) / 6) :
                            radius;
  }


  const LubricationTable &
  Lubrication::table(const double first_radius, const double second_radius)
  {
    const double a = first_radius, b = second_radius;
    if (const auto found = tables.find({a, b}); found != tables.end())
      return found->second;

    const auto exact = [&](const double gap) {
      return a > 0 ? exact_pair_resistance(a, b, gap) :
                     exact_wall_resistance(b, gap);
    };
    const auto of_grid =
      a > 0 ? grid->of_pair(a, b) : grid->of_wall(b, range_in_cells);
    return tables.try_emplace({a, b}, a, b, range_in_cells, exact, of_grid)
      .first->second;
  }


  ContactLaw
  Lubrication::law(const std::vector<Sphere> &spheres, const NearPair &pair)
  {
    const Sphere *first  = pair.has_wall() ? nullptr : &spheres[pair.first];
    const Sphere &second = spheres[pair.second];
    const double  a      = first != nullptr ? tabulated_radius(*first) : 0;
    const double  b      = tabulated_radius(second);

    // This is the cell size unless the radii were rounded. Either way, the
    // leading term of the squeeze film comes out exact.
    const double length =
      pair.reduced_radius(spheres) / (a > 0 ? a * b / (a + b) : b);
    ContactLaw law =
      table(std::min(a, b), std::max(a, b))(pair.gap / length).scaled(length);

    if (a > b) // The table sees the pair from its other side.
      for (const auto odd : {ContactLaw::slide_roll, ContactLaw::roll_drive})
        law.coefficients[odd] *= -1;
    return law;
  }
} // namespace OldroydSpheres::internal
