#pragma once

#include <oldroyd_spheres/base/archive.h>
#include <oldroyd_spheres/base/undisturbed_flow.h>
#include <oldroyd_spheres/coupling/interpolation.h>
#include <oldroyd_spheres/coupling/wall_markers.h>
#include <oldroyd_spheres/flow/fftw.h>
#include <oldroyd_spheres/spheres/rigid_body_system.h>

#include <complex>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * R, which reads a velocity at a duct's wall or at the cylinders, and R^T,
   * which spreads their multipliers mu. They are to the walls what
   * Interpolation is to the bodies.
   *
   * A multiplier is a WallMarker's hat times a wave along the walls' axis. As
   * the walls do not vary along it, no two waves act on each other. Each rank
   * has a share of the waves. A wave has two parts, with 3 n entries each for n
   * markers:
   *
   *     the first:   sine along the axis,    cosine across it,
   *     the second:  -cosine along the axis, sine across it.
   *
   * By symmetry, the Stokes operator keeps them apart, and treats both alike.
   * All functions that take or give a vector are collective.
   */
  class ImmersedWalls
  {
  public:
    template <typename Number>
    using Sweep = Interpolation::Sweep<Number>;

    explicit ImmersedWalls(const NodeLayout &layout);

    /** This rank's rows that any marker touches. */
    const std::vector<Segment> &
    rows() const
    {
      return touched_rows;
    }

    /** The entries of one part of a wave: all x components, then y, then z. */
    unsigned int
    part_size() const
    {
      return 3 * markers.size();
    }

    /** Of this rank's vectors. */
    unsigned int
    size() const
    {
      return 2 * part_size() * waves.size(waves.me);
    }

    /** R u, for the u that the sweep shows. */
    template <typename Number>
    PointVector
    interpolate(const Sweep<const Number> &sweep) const;

    PointVector
    interpolate(const VectorField &u) const;

    /** Set the rows of the sweep to R^T (factor * forces). */
    template <typename Number>
    void
    spread(const PointVector   &forces,
           double               factor,
           const Sweep<Number> &sweep) const;

    /** Add R^T forces to a field. */
    void
    add_forces(const PointVector &forces, VectorField &field) const;

    /**
     * Set the waves to zero whose size is below this @p share of the largest.
     * The constant one stands apart, as it holds the whole flow through a duct.
     */
    void
    drop_faint_waves(PointVector &values, double share) const;

    /** How many waves along x some @p forces need, from the longest on. */
    int
    count_waves_along_x(const PointVector &forces) const;

    /** R of the Couette flow, less the walls' own velocity. */
    PointVector
    couette_slip(const UndisturbedFlow &flow) const;

    /** What the fluid exerts on each cylinder, with the torque about its axis.
     */
    std::vector<Vector6>
    cylinder_loads(const PointVector &multipliers) const;

    /** Write or read all ranks' entries. */
    void
    serialize(Archive &archive, PointVector &own) const;

    const unsigned int axis;

  private:
    /** Where a marker meets a row, or a cylinder's meets each row of a plane.
     */
    struct Crossing
    {
      unsigned int marker;
      int          i;
      double       weight;
    };

    const std::vector<Crossing> &
    crossings_of(const Segment &row) const
    {
      return crossings[axis == 0 ?
                         layout.row_number(row.first[1], row.first[2]) :
                         row.first[2]];
    }

    /** Where a line of values along the axis begins, in a list of all of them.
     */
    std::size_t
    line(const unsigned int component, const unsigned int marker) const
    {
      return (component * markers.size() + marker) * length;
    }

    /** Add to a row what those lines spread to it. */
    template <typename Number>
    void
    add_to_row(const std::vector<Number> &lines,
               const Segment             &row,
               const VectorRow<Number>   &values) const;

    /** From the sum of all ranks' lines to this rank's waves, and its
     * transpose. */
    template <typename Number>
    PointVector
    to_waves(const std::vector<Number> &lines) const;

    template <typename Number>
    std::vector<Number>
    to_lines(const PointVector &own, double factor) const;

    /** All waves, from the longest on. */
    PointVector
    on_all_ranks(const PointVector &own) const;

    /** The square of each own wave's size. */
    std::vector<double>
    squares_of(const PointVector &values) const;

    /** What turns a line's Fourier coefficient into its wave's two entries. */
    std::complex<double>
    phase(unsigned int line, int wave) const;

    const NodeLayout             &layout;
    const std::vector<WallMarker> markers;
    const int                     length; ///< The nodes along the axis.
    const Shares                  waves;
    const std::vector<int>        wave_numbers; ///< Of all ranks' shares.

    std::vector<std::vector<Crossing>> crossings;
    std::vector<Segment>               touched_rows;
    std::vector<int> sizes, offsets; ///< Of each rank's vector.

    LineTransform<double>       forward, backward;
    mutable Interleaved<double> in, out;
  };

  /** The number of waves along so many nodes that a wall holds. */
  int
  count_wall_waves(int n_nodes);
} // namespace OldroydSpheres::internal
