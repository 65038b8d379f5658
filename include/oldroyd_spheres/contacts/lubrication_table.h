#pragma once

#include <oldroyd_spheres/spheres/rigid_body_system.h>

#include <deal.II/lac/full_matrix.h>

#include <functional>

namespace OldroydSpheres::internal
{
  /**
   * How the fluid between two bodies resists their relative motion q = (v, w):
   * the velocity at the point of contact and the angular velocity. In the
   * ambient strain E, the second body feels -(L q + d(E)) per unit viscosity,
   * and the first feels the opposite.
   *
   * The symmetry about the normal leaves eight numbers.
   */
  struct ContactLaw
  {
    enum Coefficient
    {
      squeeze,
      twist,
      slide,
      roll,
      slide_roll,
      squeeze_drive,
      slide_drive,
      roll_drive
    };

    /** L, without any excess(). It is positive semidefinite. */
    Matrix6
    resistance(const Vector3 &normal) const;

    /** By how much the grid alone resists squeezing too much. */
    double
    excess() const
    {
      return std::max(0., -coefficients[squeeze]);
    }

    /** d(E). */
    Vector6
    drive(const Vector3 &normal, const Matrix3 &strain) const;

    /** The law of bodies and a gap that are @p factor times as large. */
    ContactLaw
    scaled(double factor) const;

    dealii::Tensor<1, 8> coefficients;
  };

  /**
   * The part of the exact resistance that the grid misses, for one pair of
   * radii or for one radius and a wall, as a function of the gap.
   */
  class LubricationTable
  {
  public:
    /** A matrix for each gap, laid out as in exact_resistance.h. */
    using Resistance = std::function<dealii::FullMatrix<double>(double gap)>;

    /**
     * A @p first_radius of zero stands for the wall. The correction fades out
     * toward a gap of @p range.
     */
    LubricationTable(double            first_radius,
                     double            second_radius,
                     double            range,
                     const Resistance &exact,
                     const Resistance &of_grid);

    ContactLaw
    operator()(double gap) const;

  private:
    double                  smallest_gap;
    double                  log_spacing;
    std::vector<ContactLaw> laws;
  };
} // namespace OldroydSpheres::internal
