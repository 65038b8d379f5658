#include <oldroyd_spheres/flow/point_rows.h>
#include <oldroyd_spheres/flow/rows.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A vector and a spare number, which make one operand of the processor. */
    template <typename Number>
    struct Operand
    {
      using Lanes [[gnu::vector_size(4 * sizeof(Number))]] = Number;
    };

    /** Call visit(row, weight) for each row that a stencil meets. */
    template <typename Visitor>
    void
    for_each_crossing(const PointStencil &stencil,
                      const Lattice      &lattice,
                      const Visitor      &visit)
    {
      const auto [x, y, z] = stencil.first;
      for (int k = 0; k < stencil.width; ++k)
        for (int j = 0; j < stencil.width && lattice.is_interior(z + k); ++j)
          visit((z + k - 1) * lattice.ny + lattice.wrap({0, y + j, 0})[1],
                stencil.weights[1][j] * stencil.weights[2][k]);
    }
  } // namespace


  PointRows::PointRows(const Lattice &lattice, MPI_Comm communicator)
    : lattice(lattice)
    , communicator(communicator)
    , shares(share_rows(lattice, communicator))
    , crossings(shares.size(shares.me))
  {
  }


  void
  PointRows::reinit(const std::vector<PointStencil> &own_stencils)
  {
    n_own_points = own_stencils.size();
    Route::Deliveries deliveries;
    for (unsigned int p = 0; p < n_own_points; ++p)
      {
        int begin = 0, end = 0;
        for_each_crossing(own_stencils[p], lattice, [&](const int row, double) {
          if (row >= begin && row < end)
            return;
          const int rank = shares.owner(row);
          begin = shares.begin(rank), end = shares.begin(rank + 1);
          if (auto &list = deliveries[rank]; list.empty() || list.back() != p)
            list.push_back(p);
        });
      }
    to_rows                                  = Route(deliveries, communicator);
    const std::vector<PointStencil> stencils = to_rows.send(own_stencils);

    const int begin = shares.begin(shares.me),
              end   = shares.begin(shares.me + 1);
    for (std::vector<Crossing> &row : crossings)
      row.clear();
    along_x.resize(stencils.size());
    for (unsigned int p = 0; p < stencils.size(); ++p)
      {
        along_x[p] = {lattice.wrap(stencils[p].first)[0],
                      stencils[p].weights[0]};
        for_each_crossing(
          stencils[p], lattice, [&](const int row, const double weight) {
            if (row >= begin && row < end)
              crossings[row - begin].push_back({p, weight});
          });
      }

    std::vector<int> own_rows;
    for (int row = begin; row < end; ++row)
      if (!crossings[row - begin].empty())
        own_rows.push_back(row);
    touched_rows =
      Route::to_all_ranks(own_rows.size(), communicator).send(own_rows);
    first_own =
      std::lower_bound(touched_rows.begin(), touched_rows.end(), begin) -
      touched_rows.begin();
  }


  template <typename Number>
  void
  PointRows::spread(const PointVector   &forces,
                    const double         factor,
                    RowSpectrum<Number> &spectrum) const
  {
    using Lanes = typename Operand<Number>::Lanes;

    std::vector<Vector3> arrivals(along_x.size());
    to_rows.send(forces.vectors(), arrivals.data());
    std::vector<Lanes> scaled(arrivals.size());
    for (unsigned int p = 0; p < scaled.size(); ++p)
      for (unsigned int c = 0; c < 3; ++c)
        scaled[p][c] = Number(factor * arrivals[p][c]);

    const int          nx = lattice.nx;
    std::vector<Lanes> row(nx + 3);
    spectrum.transform([&](const int n, const std::array<Number *, 3> &lines) {
      std::fill(row.begin(), row.end(), Lanes{});
      for (const auto &[point, weight] : crossings_of_selected(n))
        {
          const auto &[first, weights] = along_x[point];
          const Lanes force            = Number(weight) * scaled[point];
          for (int i = 0; i < 4; ++i)
            row[first + i] += Number(weights[i]) * force;
        }
      for (int i = nx + 2; i >= nx; --i)
        row[i - nx] += row[i];

      Number *const x = lines[0], *const y = lines[1], *const z = lines[2];
      const Lanes *const from = row.data();
#pragma omp simd
      for (int i = 0; i < nx; ++i)
        {
          x[i] = from[i][0];
          y[i] = from[i][1];
          z[i] = from[i][2];
        }
    });
  }


  template <typename Number>
  PointVector
  PointRows::interpolate(RowSpectrum<Number> &spectrum) const
  {
    using Lanes = typename Operand<Number>::Lanes;

    const int          nx = lattice.nx;
    std::vector<Lanes> row(nx + 3), sums(along_x.size());
    spectrum.transform_back(
      [&](const int n, const std::array<Number *, 3> &lines) {
        const Number *const x = lines[0], *const y = lines[1],
                            *const z = lines[2];
        for (int i = 0; i < nx; ++i)
          row[i] = Lanes{x[i], y[i], z[i], 0};
        for (int i = nx; i < nx + 3; ++i)
          row[i] = row[i - nx];

        for (const auto &[point, weight] : crossings_of_selected(n))
          {
            const auto &[first, weights] = along_x[point];
            Lanes sum                    = {};
            for (int i = 0; i < 4; ++i)
              sum += Number(weights[i]) * row[first + i];
            sums[point] += Number(weight) * sum;
          }
      });

    std::vector<Vector3> shares_of_rows(sums.size());
    for (unsigned int p = 0; p < sums.size(); ++p)
      for (unsigned int c = 0; c < 3; ++c)
        shares_of_rows[p][c] = sums[p][c];
    PointVector values(3 * n_own_points);
    to_rows.send_back(shares_of_rows.data(), values.vectors());
    return values;
  }


  template void
  PointRows::spread(const PointVector &, double, RowSpectrum<float> &) const;
  template void
  PointRows::spread(const PointVector &, double, RowSpectrum<double> &) const;
  template PointVector
  PointRows::interpolate(RowSpectrum<float> &) const;
  template PointVector
  PointRows::interpolate(RowSpectrum<double> &) const;
} // namespace OldroydSpheres::internal
