#pragma once

#include <oldroyd_spheres/flow/column_solver.h>
#include <oldroyd_spheres/flow/flow_solver.h>


namespace OldroydSpheres::internal
{
  /**
   * Inverts the Stokes operator exactly by Fourier transforms. That eliminates
   * u and p, and leaves conjugate gradients on the spheres' unknowns alone:
   *
   *       G lambda - K U = -(ambient + J Stokes^-1 force)
   *     K^T lambda + Z U = g,                 with G = J Stokes^-1 J^T.
   *
   * The iteration transforms only the rows that pass through spheres.
   */
  class FourierSolver : public FlowSolver
  {
  public:
    FourierSolver(const NodeLayout &layout, double tolerance);

    unsigned int
    solve(const FlowProblem &problem,
          SphereUnknowns    &x,
          VectorField       &velocity,
          Field<1>          *pressure) override;

  private:
    /** The rows through the spheres, and a solver of the same precision. */
    template <typename Number>
    struct Pruned
    {
      explicit Pruned(const Tiles &tiles)
        : rows(tiles)
        , stokes(tiles)
      {
      }

      RowSpectrum<Number>  rows;
      ColumnSolver<Number> stokes;
    };

    /** Returns the whole rows with the force in them, or null if it is zero. */
    const RowSpectrum<double> *
    transform_force(const FlowProblem &problem);

    /** Transform J^T (factor * lambda). */
    template <typename Number>
    void
    transform_multipliers(const FlowProblem   &problem,
                          const PointVector   &lambda,
                          double               factor,
                          RowSpectrum<Number> &rows) const;

    /** J Stokes^-1 (body force + J^T lambda). */
    template <typename Number>
    PointVector
    velocities_at_points(const FlowProblem         &problem,
                         Pruned<Number>            &pruned,
                         const RowSpectrum<Number> *body_force,
                         const PointVector         &lambda);

    unsigned int
    iterate(const FlowProblem         &problem,
            const RowSpectrum<double> *body_force,
            SphereUnknowns            &x);

    void
    find_pressure(const FlowProblem &problem, Field<1> &pressure);

    /** Takes a force to the units of ColumnSolver, and normalizes the FFT. */
    double
    force_scale(const FlowProblem &problem) const;

    const NodeLayout &layout;
    const double      tolerance;

    RowSpectrum<double> whole;
    Pruned<double>      exact;

    /**
     * The iteration only adds a small correction to a residual that is found in
     * double precision. Unless the tolerance is tight, floats do for that.
     */
    std::optional<Pruned<float>> fast;
  };
} // namespace OldroydSpheres::internal
