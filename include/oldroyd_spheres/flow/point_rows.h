#pragma once

#include <oldroyd_spheres/coupling/multiplier_points.h>
#include <oldroyd_spheres/flow/row_spectrum.h>

namespace OldroydSpheres::internal
{
  /**
   * J and its transpose in the Fourier solver's layout, on the rows they touch.
   * Each rank has a copy of the stencils that meet its rows, and exchanges
   * their values with the spheres' owners.
   */
  class PointRows
  {
  public:
    PointRows(const Lattice &lattice, MPI_Comm communicator);

    /** Each rank passes those of its own spheres. */
    void
    reinit(const std::vector<PointStencil> &own_stencils);

    /** The rows that any point touches, for RowSpectrum::select_rows(). */
    const std::vector<int> &
    rows() const
    {
      return touched_rows;
    }

    /** Transform J^T (factor * forces). */
    template <typename Number>
    void
    spread(const PointVector   &forces,
           double               factor,
           RowSpectrum<Number> &spectrum) const;

    /** Transform back and apply J. */
    template <typename Number>
    PointVector
    interpolate(RowSpectrum<Number> &spectrum) const;

  private:
    /** Where a point's stencil meets a row. */
    struct Crossing
    {
      unsigned int point;
      double       weight; ///< The product of those in y and z.
    };

    /** A point's stencil along x. It may run over the end of the row. */
    struct AlongX
    {
      int                   first;
      std::array<double, 4> weights;
    };

    Lattice  lattice;
    MPI_Comm communicator;
    Shares   shares;

    Route        to_rows;
    unsigned int n_own_points = 0;

    std::vector<int>    touched_rows;
    std::vector<AlongX> along_x;

    /** Where this rank's rows begin among the touched ones. */
    unsigned int first_own = 0;

    /** By this rank's rows, touched or not. */
    std::vector<std::vector<Crossing>> crossings;

    const std::vector<Crossing> &
    crossings_of_selected(const int n) const
    {
      return crossings[touched_rows[first_own + n] - shares.begin(shares.me)];
    }
  };
} // namespace OldroydSpheres::internal
