#include <oldroyd_spheres/base/vectorize.h>
#include <oldroyd_spheres/flow/row_spectrum.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The place of a list of rows within a block of `values`. */
    std::size_t
    line_number(const std::size_t column, const int component, const int alias)
    {
      return (3 * column + component) * 2 + alias;
    }
  } // namespace


  template <typename Number>
  RowSpectrum<Number>::RowSpectrum(const Tiles &tiles)
    : lattice(tiles.lattice)

    , shares(tiles)
    , spans(lattice.nz + 1)
    , forward(lattice.nx, batch / 2, FFTW_FORWARD)
    , backward(lattice.nx, batch / 2, FFTW_BACKWARD)
    , lines(3 * batch * lattice.nx)
    , packed(batch * lattice.nx)
    , waves(batch * lattice.nx)
  {
    for (auto *list : {&n_rows,
                       &row_side_counts,
                       &row_side_offsets,
                       &column_side_counts,
                       &column_side_offsets})
      list->resize(shares.tiles.n_ranks);
  }


  template <typename Number>
  void
  RowSpectrum<Number>::select_rows(const std::vector<Segment> &rows)
  {
    own_rows = rows;
    std::vector<std::array<int, 2>> own;
    own.reserve(rows.size());
    for (const Segment &row : rows)
      own.push_back({row.first[1], row.first[2]});


    const int me = shares.tiles.me;
    std::fill(n_rows.begin(), n_rows.end(), 0);
    for (std::vector<Span> &plane : spans)
      plane.clear();

    for (const auto &[j, k] :
         Route::to_all_ranks(own.size(), shares.tiles.communicator).send(own))
      {
        std::vector<Span> &plane = spans[k];
        const int          rank  = shares.tiles.owner(j, k);
        const int          n     = n_rows[rank]++;
        if (!shares.takes_rows(me, rank))
          continue;
        if (plane.empty() || plane.back().rank != rank ||
            plane.back().j + plane.back().length != j)
          plane.push_back({j, 0, rank, n});
        ++plane.back().length;
      }

    // A row of a column is 3 components by 2 aliases by 2 real numbers.
    const Shares &columns   = shares.columns;
    int           n_foreign = 0;
    for (int rank = 0; rank < shares.tiles.n_ranks; ++rank)
      {
        const int team            = shares.ranks.owner(rank);
        row_side_offsets[rank]    = 12 * columns.begin(team) * n_rows[me];
        column_side_offsets[rank] = n_foreign;
        if (rank != me && shares.takes_rows(rank, me))
          row_side_counts[rank] = 12 * columns.size(team) * n_rows[me];
        if (rank != me && shares.takes_rows(me, rank))
          column_side_counts[rank] =
            12 * columns.size(columns.me) * n_rows[rank];
        n_foreign += column_side_counts[rank];
      }
    row_side_size = 12UL * columns.n_items * n_rows[me];
    values.resize_fast(row_side_size + n_foreign);
  }


  template <typename Number>
  void
  RowSpectrum<Number>::exchange(const bool toward_columns)
  {
    const MPI_Datatype type =
      std::is_same_v<Number, float> ? MPI_FLOAT : MPI_DOUBLE;
    struct Side
    {
      Number    *values;
      const int *counts, *offsets;
    };
    Side from = {
      values.data(), row_side_counts.data(), row_side_offsets.data()};
    Side to = {values.data() + row_side_size,
               column_side_counts.data(),
               column_side_offsets.data()};
    if (!toward_columns)
      std::swap(from, to);
    MPI_Alltoallv(from.values,
                  from.counts,
                  from.offsets,
                  type,
                  to.values,
                  to.counts,
                  to.offsets,
                  type,
                  shares.tiles.communicator);
  }


  template <typename Number>
  VectorRow<Number>
  RowSpectrum<Number>::lines_of(const int row)
  {
    Number *const x = &lines[row * lattice.nx];
    return {x, x + batch * lattice.nx, x + 2 * batch * lattice.nx};
  }


  template <typename Number>
  void
  RowSpectrum<Number>::transform(const RowVisitor<Number> &fill,
                                 const double              factor)
  {
    const int n_own = n_rows[shares.tiles.me];
    for (int first = 0; first < n_own; first += batch)
      {
        const int count = std::min(batch, n_own - first);
        for (int r = 0; r < count; ++r)
          fill(own_rows[first + r], lines_of(r));
        for (int component = 0; component < 3; ++component)
          transform_batch(first, count, component, factor);
      }
    exchange(/* toward_columns = */ true);
  }


  template <typename Number>
  void
  RowSpectrum<Number>::transform_back(
    const RowVisitor<const Number>                  &take,
    const std::function<double(const Segment &row)> &offset)
  {
    exchange(/* toward_columns = */ false);
    for (unsigned int n = 0; n < own_rows.size() && offset; ++n)
      values[2 * n] += Number(offset(own_rows[n]));

    const int n_own = n_rows[shares.tiles.me];
    for (int first = 0; first < n_own; first += batch)
      {
        const int count = std::min(batch, n_own - first);
        for (int component = 0; component < 3; ++component)
          transform_batch_back(first, count, component);
        for (int r = 0; r < count; ++r)
          {
            const auto [x, y, z] = lines_of(r);
            take(own_rows[first + r], {x, y, z});
          }
      }
  }


  template <typename Number>
  void
  RowSpectrum<Number>::transform_batch(const int    first,
                                       const int    count,
                                       const int    component,
                                       const Number factor)
  {
    // Two real rows a and b make the complex line z = a + i b.
    const int nx = lattice.nx, n_own = n_rows[shares.tiles.me];
    if (count % 2 == 1)
      std::fill_n(lines_of(count)[component], nx, 0);
    for (int r = 0; r < count; r += 2)
      {
        const Number *const a = lines_of(r)[component], *const b = a + nx;
        Number *const z = &packed[r * nx];
#pragma omp simd
        for (int i = 0; i < nx; ++i)
          {
            z[2 * i]     = factor / 2 * a[i];
            z[2 * i + 1] = factor / 2 * b[i];
          }
      }
    forward(packed.data(), waves.data());

    // 2 a(k) = z(k) + conj z(-k), and 2i b(k) = z(k) - conj z(-k).
    for (int column = 0; column < shares.columns.n_items; ++column)
      for (int alias = 0; alias < 2; ++alias)
        {
          const int     k     = shares.wave_numbers[column] + alias * nx / 2;
          const Number *plus  = &waves[2 * k];
          const Number *minus = &waves[k > 0 ? 2 * (nx - k) : 0];
          Number       *out =
            &values[2 *
                    (line_number(column, component, alias) * n_own + first)];
          prefetch(out + 2 * batch, 2 * batch);
          for (int r = 0; r < count;
               r += 2, plus += 2 * nx, minus += 2 * nx, out += 4)
            {
              const std::array<Number, 4> a_and_b = {plus[0] + minus[0],
                                                     plus[1] - minus[1],
                                                     plus[1] + minus[1],
                                                     minus[0] - plus[0]};
              if (r + 1 < count)
                std::copy_n(a_and_b.begin(), 4, out);
              else
                std::copy_n(a_and_b.begin(), 2, out);
            }
        }
  }


  template <typename Number>
  void
  RowSpectrum<Number>::transform_batch_back(const int first,
                                            const int count,
                                            const int component)
  {
    // z(k) = a(k) + i b(k), and z(-k) = conj a(k) + i conj b(k).
    const int nx = lattice.nx, n_own = n_rows[shares.tiles.me];
    for (int column = 0; column < shares.columns.n_items; ++column)
      for (int alias = 0; alias < 2; ++alias)
        {
          const int     k     = shares.wave_numbers[column] + alias * nx / 2;
          Number       *plus  = &waves[2 * k];
          Number       *minus = &waves[k > 0 ? 2 * (nx - k) : 0];
          const Number *in =
            &values[2 *
                    (line_number(column, component, alias) * n_own + first)];
          prefetch(in + 2 * batch, 2 * batch);
          for (int r = 0; r < count;
               r += 2, plus += 2 * nx, minus += 2 * nx, in += 4)
            {
              const Number a_real = in[0], a_imag = in[1];
              const Number b_real = r + 1 < count ? in[2] : 0;
              const Number b_imag = r + 1 < count ? in[3] : 0;
              minus[0]            = a_real + b_imag;
              minus[1]            = b_real - a_imag;
              plus[0]             = a_real - b_imag;
              plus[1]             = b_real + a_imag;
            }
        }
    backward(waves.data(), packed.data());

    for (int r = 0; r < count; r += 2)
      {
        Number *const a = lines_of(r)[component], *const b = a + nx;
        const Number *const z = &packed[r * nx];
#pragma omp simd
        for (int i = 0; i < nx; ++i)
          {
            a[i] = z[2 * i];
            b[i] = z[2 * i + 1];
          }
      }
  }


  template <typename Number>
  std::size_t
  RowSpectrum<Number>::index(const Span &span,
                             const int   column,
                             const int   component,
                             const int   alias) const
  {
    const std::size_t block = span.rank == shares.tiles.me ?
                                row_side_offsets[span.rank] :
                                row_side_size + column_side_offsets[span.rank];
    return block +
           2 * (line_number(column, component, alias) * n_rows[span.rank] +
                span.n);
  }


  template <typename Number>
  void
  RowSpectrum<Number>::add_to_plane(const int column,
                                    const int component,
                                    const int k,
                                    Number   *plane) const
  {
    for (const Span &span : spans[k])
      for (int alias = 0; alias < 2; ++alias)
        {
          const Number *const from =
            &values[index(span, column, component, alias)];
          Number *const to = plane + 2 * (alias * lattice.ny + span.j);
#pragma omp simd
          for (int i = 0; i < 2 * span.length; ++i)
            to[i] += from[i];
        }
  }


  template <typename Number>
  void
  RowSpectrum<Number>::take_from_plane(const int     column,
                                       const int     component,
                                       const int     k,
                                       const Number *plane)
  {
    for (const Span &span : spans[k])
      for (int alias = 0; alias < 2; ++alias)
        std::copy_n(plane + 2 * (alias * lattice.ny + span.j),
                    2 * span.length,
                    &values[index(span, column, component, alias)]);
  }


  template <typename Number>
  void
  RowSpectrum<Number>::clear(const int column)
  {
    for (int rank = 0; rank < shares.tiles.n_ranks; ++rank)
      if (shares.takes_rows(shares.tiles.me, rank))
        std::fill_n(values.data() + index({0, 0, rank, 0}, column, 0, 0),
                    12 * n_rows[rank],
                    0);
  }


  template class RowSpectrum<float>;
  template class RowSpectrum<double>;
} // namespace OldroydSpheres::internal
