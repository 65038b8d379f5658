#pragma once

#include <oldroyd_spheres/spheres/lubrication_table.h>
#include <oldroyd_spheres/spheres/near_pairs.h>

#include <map>
#include <memory>

namespace OldroydSpheres::internal
{
  /**
   * The resistance that the discrete flow gives by itself, with lengths in
   * cells and laid out as in exact_resistance.h.
   */
  class GridResistance
  {
  public:
    virtual ~GridResistance() = default;

    virtual LubricationTable::Resistance
    of_pair(double first_radius, double second_radius) = 0;

    /** For gaps up to @p range. */
    virtual LubricationTable::Resistance
    of_wall(double radius, double range) = 0;
  };

  /** Gives each near pair the resistance that the grid cannot. */
  class Lubrication
  {
  public:
    Lubrication(const std::vector<Sphere>      &spheres,
                double                          cell_size,
                std::unique_ptr<GridResistance> grid);

    /** The largest gap that is corrected. */
    static constexpr double range_in_cells = 4;

    double
    range() const
    {
      return range_in_cells * cell_size;
    }

    /** Makes a table when a pair of radii first needs it. */
    ContactLaw
    law(const std::vector<Sphere> &spheres, const NearPair &pair);

  private:
    /** The radius, in cells, whose tables serve a sphere. */
    double
    tabulated_radius(const Sphere &sphere) const;

    const LubricationTable &
    table(double first_radius, double second_radius);

    double                          cell_size;
    bool                            has_many_radii;
    std::unique_ptr<GridResistance> grid;

    std::map<std::pair<double, double>, LubricationTable> tables;
  };
} // namespace OldroydSpheres::internal
