#pragma once

#include <oldroyd_spheres/flow/column_solver.h>
#include <oldroyd_spheres/flow/flow_solver.h>
#include <oldroyd_spheres/flow/point_rows.h>
#include <oldroyd_spheres/flow/rows.h>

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
    FourierSolver(const Discretization &discretization, double tolerance);

    unsigned int
    solve(const FlowProblem &problem,
          SphereUnknowns    &x,
          VectorField       &velocity) override;

    ScalarField
    pressure() override;

  private:
    /** The rows through the spheres, and a solver of the same precision. */
    template <typename Number>
    struct Pruned
    {
      Pruned(const Lattice &lattice, MPI_Comm communicator)
        : rows(lattice, communicator)
        , stokes(lattice, communicator)
      {
      }

      RowSpectrum<Number>  rows;
      ColumnSolver<Number> stokes;
    };

    /** Returns the whole rows with the force in them, or null if it is zero. */
    const RowSpectrum<double> *
    transform_force();

    /** J Stokes^-1 (body force + J^T lambda). */
    template <typename Number>
    PointVector
    velocities_at_points(Pruned<Number>            &pruned,
                         const RowSpectrum<Number> *body_force,
                         const PointVector         &lambda);

    unsigned int
    iterate(const FlowProblem         &problem,
            const RowSpectrum<double> *body_force,
            SphereUnknowns            &x);

    const Discretization &discretization;
    const double          tolerance;

    RowExchange         exchange;
    RowSpectrum<double> whole;
    PointRows           points;
    Pruned<double>      exact;

    /**
     * The iteration only adds a small correction to a residual that is found in
     * double precision. Unless the tolerance is tight, floats do for that.
     */
    std::optional<Pruned<float>> fast;

    /** Of the latest problem. */
    const VectorField *force     = nullptr;
    double             viscosity = 1;
    PointVector        multipliers;

    /** Takes a force to the units of ColumnSolver, and normalizes the FFT. */
    double
    force_scale() const;
  };
} // namespace OldroydSpheres::internal
