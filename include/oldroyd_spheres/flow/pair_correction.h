#pragma once

#include <oldroyd_spheres/coupling/coupling.h>

namespace OldroydSpheres::internal
{
  /**
   * The part V V^T of a preconditioner's P^-1, by which near spheres and walls
   * act on each other through the grid. Each column of V is a PairMode, and
   * lies with the rank that holds the pair. All ranks must make the same calls.
   */
  class PairCorrection
  {
  public:
    /** V^T times some velocities at the points, for this rank's columns. */
    using Amplitudes = std::vector<double>;

    /** V V^T is that of the @p modes, times @p factor. */
    PairCorrection(const Coupling       &coupling,
                   std::vector<PairMode> modes,
                   double                factor);

    /** Add K^T V V^T K to the system's Z. */
    void
    add_resistance(RigidBodySystem &system) const;

    /** Return a = V^T slip, and take K^T V a from the @p loads. */
    Amplitudes
    resist(PointVector slip, PerBody<Vector6> &loads) const;

    /** With b = a + V^T K U, add V b to the @p multipliers and return b . b. */
    double
    respond(const Amplitudes       &a,
            const PerBody<Vector6> &U,
            PointVector            &multipliers) const;

  private:
    std::vector<PairMode> modes;
    double                factor;

    /** Ghosts' points follow the owned ones, here alone. */
    PerBody<unsigned int> offsets;
    Route                 to_ghosts;
  };
} // namespace OldroydSpheres::internal
