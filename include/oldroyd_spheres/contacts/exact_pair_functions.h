#pragma once

#include <array>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * How a resistance function behaves near contact: with xi = 2 gap/(a1 + a2),
   * it is g1/xi + g2 ln(1/xi) + constant + g3 xi ln(1/xi) + O(xi).
   */
  struct Singularity
  {
    double g1;
    double g2;
    double g3;
  };

  /**
   * An even or odd power series in z = (a1 + a2)/r that is singular at contact,
   * z = 1. The singular part is summed in closed form. What is left has
   * coefficients of order 1/k^3, and so converges at every gap.
   */
  class ContactSeries
  {
  public:
    enum Parity
    {
      even,
      odd
    };

    /// Takes the terms of the given parity from @p scale times @p coefficients.
    ContactSeries(const std::vector<double> &coefficients,
                  double                     scale,
                  Parity                     parity,
                  const Singularity         &singularity);

    /// The sum at gap/r = 1 - z.
    double
    operator()(double gap_over_distance) const;

    /// An estimate of what the omitted terms would add at contact.
    double
    truncation_error() const;

  private:
    Parity              parity;
    Singularity         singularity;
    std::vector<double> remainder;
  };

  /// A load on a sphere, caused by its own motion and by that of the other.
  using PairFunction = std::array<ContactSeries, 2>;

  /**
   * The scalar resistance functions of Jeffrey and Onishi (1984) and Jeffrey
   * (1992) for one sphere of a pair. Motions and loads are those of PairMotion,
   * in each sphere's own frame, and the unit of length is always the radius a
   * of the loaded sphere. So signs and scales differ from the papers'. The
   * stresslet S is the first moment of the force on the fluid.
   */
  struct PairFunctions
  {
    PairFunction XA; ///< Approach: force over 6 pi a.
    PairFunction XG; ///< Approach: 3/2 S_zz over 4 pi a^2.
    PairFunction XC; ///< Twist: torque over 8 pi a^3.
    PairFunction YA; ///< Slide: force over 6 pi a.
    PairFunction YB; ///< Slide: torque over 4 pi a^2.
    PairFunction YG; ///< Slide: S_xz over 4 pi a^2.
    PairFunction YC; ///< Roll: torque over 8 pi a^3.
    PairFunction YH; ///< Roll: -S_xz over 8 pi a^3.
  };

  /// The functions of both spheres. They are computed once for each ratio.
  const std::array<PairFunctions, 2> &
  pair_functions(double second_over_first_radius);
} // namespace OldroydSpheres::internal
