#pragma once

#include <oldroyd_spheres/contacts/lubrication_table.h>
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
    of_wall(double radius, double range, bool is_immersed) = 0;
  };

  /** Gives each near pair the resistance that the grid cannot. */
  class Lubrication
  {
  public:
    Lubrication(const std::vector<Parameters::Sphere> &spheres,
                double                                 cell_size,
                std::unique_ptr<GridResistance>        grid);

    /** The largest gap that is corrected. */
    static constexpr double range_in_cells = 4;

    double
    range() const
    {
      return range_in_cells * cell_size;
    }

    /**
     * Make the tables that any rank's @p pairs lack. All ranks make them at the
     * same time, rather than wait for each other in turn.
     */
    void
    prepare(const Bodies &spheres, const std::vector<NearPair> &pairs);

    /**
     * Of spheres with the bodies' least radii: see GapShape::weights_over().
     */
    ContactLaw
    law(const Bodies &spheres, const NearPair &pair) const;

  private:
    /** In cells, or one of these two for a wall. */
    using Radii                       = std::array<double, 2>;
    static constexpr double grid_wall = 0, immersed_wall = -1;

    /** The radii whose table serves a pair, in the pair's own order. */
    Radii
    tabulated_radii(const Bodies &spheres, const NearPair &pair) const;

    void
    make_table(const Radii &ascending);

    double                          cell_size;
    bool                            has_many_radii;
    std::unique_ptr<GridResistance> grid;

    std::map<Radii, LubricationTable> tables;
  };
} // namespace OldroydSpheres::internal
