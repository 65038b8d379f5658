#pragma once

#include <oldroyd_spheres/flow/column_solver.h>

#include <optional>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * What a set flow rate adds to the Fourier solver. The mean pressure gradient
   * is a force g w along x, where w is FluidRegion::driven_share(). It drives
   * the flow g phi, with phi = Stokes^-1 w. As that operator is symmetric, a
   * force f gives the flow rate phi . f. So
   *
   *     u = Stokes^-1 f + g phi,    g = (flow rate - phi . f) / (phi . w)
   *
   * has the flow rate exactly, and costs no solve. The units are
   * ColumnSolver's.
   */
  class Pump
  {
  public:
    explicit Pump(const NodeLayout &layout);

    /** Find phi, on a lattice that is only four cells long. Collective. */
    void
    set_coefficients(const StokesCoefficients &stokes);

    /** This rank's part of phi . f, for a force that has just been transformed.
     */
    template <typename Number>
    double
    flow_rate_of(const RowSpectrum<Number> &force) const
    {
      double sum = 0;
      force.for_each_mean([&](const Segment &row, const double mean) {
        sum += response_at(row) * mean;
      });
      return layout.lattice.ny * sum;
    }

    /** g */
    double
    gradient_for(const double missing_flow_rate) const
    {
      return missing_flow_rate / conductance;
    }

    /** phi */
    double
    response_at(const Segment &row) const
    {
      return response[layout.row_number(row.first[1], row.first[2])];
    }

  private:
    const NodeLayout    &layout;
    const Tiles          short_tiles;
    RowSpectrum<double>  spectrum;
    ColumnSolver<double> solver;

    std::optional<StokesCoefficients> coefficients;
    std::vector<double>               response;
    double                            conductance = 0; ///< phi . w
  };
} // namespace OldroydSpheres::internal
