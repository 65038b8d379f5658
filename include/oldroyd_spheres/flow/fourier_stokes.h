#pragma once

#include <oldroyd_spheres/flow/column_solver.h>
#include <oldroyd_spheres/flow/flow_solver.h>
#include <oldroyd_spheres/flow/immersed_walls.h>
#include <oldroyd_spheres/flow/pump.h>

#include <optional>

namespace OldroydSpheres::internal
{
  /** The multipliers of the bodies and of the immersed walls. Null stands for
   * zero. */
  struct Multipliers
  {
    const PointVector *bodies = nullptr, *walls = nullptr;
  };

  /** J u and R u. */
  struct PointVelocities
  {
    void
    add(const double factor, const PointVelocities &other)
    {
      bodies.sadd(1, factor, other.bodies);
      walls.sadd(1, factor, other.walls);
    }

    PointVector bodies, walls;
  };

  /**
   * Inverts the Stokes operator exactly by Fourier transforms:
   *
   *     u = Stokes^-1 (force + J^T lambda + R^T mu),
   *
   * with the Pump's pressure gradient if the flow rate is set. Where only J u
   * and R u are wanted, it transforms only the rows that pass through bodies
   * and walls. All functions are collective.
   */
  class FourierStokes
  {
  public:
    /** The @p walls may be null. With @p allows_floats, change_by() may work in
     * single precision. */
    FourierStokes(const NodeLayout    &layout,
                  const ImmersedWalls *walls,
                  bool                 allows_floats);

    /** Take up a problem. It must outlive the calls that follow. */
    void
    prepare(const FlowProblem &next);

    /**
     * In place of that, take up an operator alone, at viscosity times h = 1.
     * Only change_by() may follow, for the walls.
     */
    void
    prepare_without_bodies(const StokesCoefficients &coefficients,
                           bool                      has_flow_rate);

    PointVelocities
    velocities(Multipliers multipliers);

    /** The same without the force and at a flow rate of zero. */
    PointVelocities
    change_by(Multipliers multipliers);

    /** Find all of u, and return the mean pressure gradient that the Pump has
     * added. */
    double
    solve(Multipliers multipliers, VectorField &velocity);

    /** That of the last solve(). */
    void
    find_pressure(Field<1> &pressure);

  private:
    /** The rows through the bodies and the walls, and a solver of the same
     * precision. */
    template <typename Number>
    struct Pruned
    {
      explicit Pruned(const Tiles &tiles)
        : bodies(tiles)
        , walls(tiles)
        , stokes(tiles)
      {
      }

      RowSpectrum<Number>  bodies, walls;
      ColumnSolver<Number> stokes;
    };

    void
    set_operator(const StokesCoefficients &coefficients, bool has_flow_rate);

    /** Returns the whole rows with the force in them, or null if it is zero. */
    const RowSpectrum<double> *
    transform_force();

    /**
     * Solve for @p force and factor times the multipliers, into the @p results.
     * Returns the Pump's g, given what the force leaves of the flow rate.
     */
    template <typename Number>
    double
    invert(Pruned<Number>                        &rows,
           Multipliers                            multipliers,
           double                                 factor,
           const RowSpectrum<Number>             *force,
           double                                 flow_rate,
           typename ColumnSolver<Number>::Results results);

    /** Transform back, with the flow that the Pump's @p g drives. */
    template <typename Number>
    Interpolation::Sweep<const Number>
    sweep_over(RowSpectrum<Number> &rows, double g) const;

    template <typename Number>
    PointVelocities
    at_points(Pruned<Number>            &rows,
              Multipliers                multipliers,
              const RowSpectrum<Number> *force,
              double                     flow_rate);

    const NodeLayout          &layout;
    const ImmersedWalls *const walls;

    RowSpectrum<double> whole;
    Pruned<double>      exact;

    /**
     * An iteration only adds a small correction to a residual that is found in
     * double precision. Unless the tolerance is tight, floats do for that.
     */
    std::optional<Pruned<float>> fast;
    bool                         is_fast = false;

    std::optional<Pump> pump;

    // Of the present problem.
    const FlowProblem   *problem = nullptr;
    const Interpolation *J       = nullptr; ///< Null without bodies.
    double               force_scale =
      0; ///< To ColumnSolver's units, with the FFT's normalization.
    const RowSpectrum<double> *body_force = nullptr;
    double missing_flow_rate = 0; ///< After that force, in those units.
  };
} // namespace OldroydSpheres::internal
