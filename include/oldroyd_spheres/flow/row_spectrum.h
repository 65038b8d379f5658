#pragma once

#include <oldroyd_spheres/discretization/node_layout.h>
#include <oldroyd_spheres/flow/column_shares.h>
#include <oldroyd_spheres/flow/fftw.h>

#include <functional>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Some rows of a vector field, transformed along x and handed from the rows'
   * owners to the columns' owners. All other rows count as zero, and cost
   * nothing: that is how the transforms are pruned.
   */
  template <typename Number>
  class RowSpectrum
  {
  public:
    explicit RowSpectrum(const Tiles &tiles);

    /** Each rank passes those of its own that are off the walls, in order. */
    void
    select_rows(const std::vector<Segment> &rows);

    /** Transform what @p fill provides, times a @p factor. */
    void
    transform(const RowVisitor<Number> &fill, double factor = 1);

    /** After that, call visit(row, its x component's constant wave) for this
     * rank's rows. */
    template <typename Visitor>
    void
    for_each_mean(const Visitor &visit) const
    {
      for (unsigned int n = 0; n < own_rows.size(); ++n)
        visit(own_rows[n], values[2 * n]);
    }

    /**
     * Transform back, without normalizing, and hand the result to @p take. Each
     * row's x component may first be raised by its @p offset.
     */
    void
    transform_back(
      const RowVisitor<const Number>                  &take,
      const std::function<double(const Segment &row)> &offset = {});

    /** Whether this rank's columns have rows in a plane. */
    bool
    has_plane(const int k) const
    {
      return !spans[k].empty();
    }

    /**
     * Add to a plane of one of this rank's columns: 2 ny complex numbers, for
     * the two wave numbers and all y.
     */
    void
    add_to_plane(int column, int component, int k, Number *plane) const;

    void
    take_from_plane(int column, int component, int k, const Number *plane);

    /** Set one of this rank's columns to zero. */
    void
    clear(int column);

  private:
    /** Selected rows of one plane and one rank, next to each other in y. */
    struct Span
    {
      int j;
      int length;
      int rank;
      int n; ///< The first one's place among that rank's selected rows.
    };

    /** Where the values for a column, component and alias start. */
    std::size_t
    index(const Span &span, int column, int component, int alias) const;

    void
    exchange(bool toward_columns);

    /** One of a batch's rows. */
    VectorRow<Number>
    lines_of(int row);

    /** From `lines` to `values`, for a batch of @p count rows from @p first. */
    void
    transform_batch(int first, int count, int component, Number factor);

    void
    transform_batch_back(int first, int count, int component);

    /** Rows are transformed so many at a time, two as one complex line. */
    static constexpr int batch = 16;

    Lattice      lattice;
    ColumnShares shares;

    std::vector<Segment> own_rows;

    std::vector<std::vector<Span>> spans;  ///< By plane.
    std::vector<int>               n_rows; ///< By rank.

    /**
     * First, all columns of this rank's rows. Then this rank's columns of each
     * other rank's rows. Each block is ordered by column, component, alias and
     * row, and the rank's own columns of its own rows never move.
     */
    Interleaved<Number> values;
    std::vector<int>    row_side_counts, row_side_offsets;
    std::vector<int>    column_side_counts, column_side_offsets;
    std::size_t         row_side_size = 0;

    LineTransform<Number> forward, backward;
    Interleaved<Number>   lines, packed, waves;
  };
} // namespace OldroydSpheres::internal
