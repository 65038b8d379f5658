#pragma once

#include <oldroyd_spheres/contacts/lubrication.h>
#include <oldroyd_spheres/coupling/bulk_mobility.h>
#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/parameters/method_traits.h>

namespace OldroydSpheres::internal
{
  /**
   * What the grid gives between true-size shells: their resistance K^T G^-1 K
   * under the mean mobilities, which is what lubrication has to complete.
   */
  class ShellResistance : public GridResistance
  {
  public:
    /** The radius is in cells. */
    ShellResistance(double largest_radius, const MethodTraits &method);

    LubricationTable::Resistance
    of_pair(double first_radius, double second_radius) override;

    LubricationTable::Resistance
    of_wall(double radius, double range, bool is_immersed) override;

  private:
    Shell
    shell_of(double radius) const;

    MethodTraits method;
    BulkMobility bulk;
  };
} // namespace OldroydSpheres::internal
