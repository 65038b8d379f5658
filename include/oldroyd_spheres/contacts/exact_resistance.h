#pragma once

#include <deal.II/lac/full_matrix.h>

namespace OldroydSpheres::internal
{
  /**
   * The exact Stokes resistance of two spheres in an unbounded fluid of unit
   * viscosity. The first is at the origin and the second on the positive z
   * axis, with @p gap between their surfaces.
   *
   * The 12 rows are the force and the torque about its center that the first
   * sphere exerts on the fluid, then those of the second. Columns 0 to 11 are
   * unit motions in the same order, in a fluid at rest. In the last two, both
   * spheres are held still in the ambient flow u = (-x/2, -y/2, z) and in
   * u = (z, 0, x).
   *
   * At any positive gap, the relative error is 1e-3 or less for radii that
   * differ by a factor of up to 16. Near contact it grows to about 2% at a
   * factor of 100, and to order one at 1000. The first call for a ratio of
   * radii sums the series, in up to a tenth of a second; later ones take
   * microseconds.
   */
  dealii::FullMatrix<double>
  exact_pair_resistance(double first_radius, double second_radius, double gap);

  /**
   * The same for one sphere above a wall at z = 0: 6 rows, 6 columns of unit
   * motions, and a last one with the sphere held still in the shear
   * u = (z, 0, 0).
   *
   * The relative error is below 1e-4 for gaps of up to 10,000 radii.
   */
  dealii::FullMatrix<double>
  exact_wall_resistance(double radius, double gap);
} // namespace OldroydSpheres::internal
