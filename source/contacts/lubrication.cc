#include <oldroyd_spheres/contacts/exact_resistance.h>
#include <oldroyd_spheres/contacts/lubrication.h>

#include <set>

namespace OldroydSpheres::internal
{
  Lubrication::Lubrication(const std::vector<Parameters::Sphere> &spheres,
                           const double                           cell_size,
                           std::unique_ptr<GridResistance>        grid)
    : cell_size(cell_size)
    , grid(std::move(grid))
  {
    std::set<double> radii;
    for (const Parameters::Sphere &sphere : spheres)
      radii.insert(shape_of(sphere).least_radius());
    has_many_radii = radii.size() > 6;
  }


  Lubrication::Radii
  Lubrication::tabulated_radii(const Bodies   &spheres,
                               const NearPair &pair) const
  {
    // A table for each pair of many radii would take too long, so these are
    // rounded to six steps an octave.
    const auto of = [&](const double core) {
      const double radius = core / cell_size;
      return has_many_radii ? std::exp2(std::round(6 * std::log2(radius)) / 6) :
                              radius;
    };
    const auto [first, second] = pair.cores(spheres);
    return {!pair.has_wall() ? of(first) :
            pair.is_immersed ? immersed_wall :
                               grid_wall,
            of(second)};
  }


  void
  Lubrication::make_table(const Radii &ascending)
  {
    const double a = std::max(ascending[0], 0.), b = ascending[1];
    const auto   exact = [&](const double gap) {
      return a > 0 ? exact_pair_resistance(a, b, gap) :
                       exact_wall_resistance(b, gap);
    };
    const auto of_grid =
      a > 0 ? grid->of_pair(a, b) :
              grid->of_wall(b, range_in_cells, ascending[0] == immersed_wall);
    tables.try_emplace(ascending, a, b, range_in_cells, exact, of_grid);
  }


  void
  Lubrication::prepare(const Bodies                &spheres,
                       const std::vector<NearPair> &pairs)
  {
    std::set<Radii> lacking;
    for (const NearPair &pair : pairs)
      if (const auto [a, b] = tabulated_radii(spheres, pair);
          tables.count({std::min(a, b), std::max(a, b)}) == 0)
        lacking.insert({std::min(a, b), std::max(a, b)});

    for (const Radii &radii :
         Route::to_all_ranks(lacking.size(), spheres.communicator())
           .send(std::vector(lacking.begin(), lacking.end())))
      if (tables.count(radii) == 0)
        make_table(radii);
  }


  ContactLaw
  Lubrication::law(const Bodies &spheres, const NearPair &pair) const
  {
    const auto [a, b] = tabulated_radii(spheres, pair);

    // This is the cell size unless the radii were rounded. Either way, the
    // leading term of the squeeze film comes out exact.
    const double length =
      pair.reduced_core(spheres) / (a > 0 ? a * b / (a + b) : b);
    ContactLaw law =
      tables.at({std::min(a, b), std::max(a, b)})(pair.gap / length)
        .scaled(length);

    if (a > b) // The table sees the pair from its other side.
      for (const auto odd : {ContactLaw::slide_roll, ContactLaw::roll_drive})
        law.coefficients[odd] *= -1;
    return law;
  }
} // namespace OldroydSpheres::internal
