#include <oldroyd_spheres/coupling/interpolation.h>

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

    /** Call visit(j, k, weight) for each row off the walls in a stencil. */
    template <typename Visitor>
    void
    for_each_crossing(const PointStencil &stencil,
                      const Lattice      &lattice,
                      const Visitor      &visit)
    {
      const auto [x, y, z] = stencil.first;
      for (int k = 0; k < stencil.width; ++k)
        for (int j = 0; j < stencil.width && lattice.is_interior(z + k); ++j)
          visit(lattice.wrap({0, y + j, 0})[1],
                z + k,
                stencil.weights[1][j] * stencil.weights[2][k]);
    }
  } // namespace


  void
  Interpolation::reinit(const std::vector<PointStencil> &own_stencils)
  {
    const Lattice &lattice = layout.lattice;

    n_own_points = own_stencils.size();
    Route::Deliveries deliveries;
    for (unsigned int p = 0; p < n_own_points; ++p)
      {
        Tiles::Rows served = {};
        for_each_crossing(
          own_stencils[p], lattice, [&](const int j, const int k, double) {
            if (served.contains(j, k))
              return;
            const int rank = layout.tiles.owner(j, k);
            served         = layout.tiles.rows_of(rank);
            if (auto &list = deliveries[rank]; list.empty() || list.back() != p)
              list.push_back(p);
          });
      }
    to_rows = Route(deliveries, layout.communicator);
    const std::vector<PointStencil> stencils = to_rows.send(own_stencils);

    for (std::vector<Crossing> &row : crossings)
      row.clear();
    along_x.resize(stencils.size());
    for (unsigned int p = 0; p < stencils.size(); ++p)
      {
        along_x[p] = {lattice.wrap(stencils[p].first)[0],
                      stencils[p].weights[0]};
        for_each_crossing(
          stencils[p],
          lattice,
          [&](const int j, const int k, const double weight) {
            if (layout.own.contains(j, k))
              crossings[layout.row_number(j, k)].push_back({p, weight});
          });
      }

    touched_rows.clear();
    for (const Segment &row : layout.rows)
      if (!crossings_of(row).empty())
        touched_rows.push_back(row);
  }


  template <typename Number>
  void
  Interpolation::spread(const PointVector   &forces,
                        const double         factor,
                        const Sweep<Number> &sweep) const
  {
    using Lanes = typename Operand<Number>::Lanes;

    std::vector<Vector3> arrivals(along_x.size());
    to_rows.send(forces.vectors(), arrivals.data());
    std::vector<Lanes> scaled(arrivals.size());
    for (unsigned int p = 0; p < scaled.size(); ++p)
      for (unsigned int c = 0; c < 3; ++c)
        scaled[p][c] = Number(factor * arrivals[p][c]);

    const int          nx = layout.lattice.nx;
    std::vector<Lanes> row(nx + 3);
    sweep([&](const Segment &segment, const VectorRow<Number> &lines) {
      std::fill(row.begin(), row.end(), Lanes{});
      for (const auto &[point, weight] : crossings_of(segment))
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
  Interpolation::interpolate(const Sweep<const Number> &sweep) const
  {
    using Lanes = typename Operand<Number>::Lanes;

    const int          nx = layout.lattice.nx;
    std::vector<Lanes> row(nx + 3), sums(along_x.size());
    sweep([&](const Segment &segment, const VectorRow<const Number> &lines) {
      const Number *const x = lines[0], *const y = lines[1],
                          *const z = lines[2];
      for (int i = 0; i < nx; ++i)
        row[i] = Lanes{x[i], y[i], z[i], 0};
      for (int i = nx; i < nx + 3; ++i)
        row[i] = row[i - nx];

      for (const auto &[point, weight] : crossings_of(segment))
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


  PointVector
  Interpolation::interpolate(const VectorField &u) const
  {
    return interpolate<double>([&](const RowVisitor<const double> &read) {
      for (const Segment &row : touched_rows)
        read(row, values_of(u, row.offset));
    });
  }


  void
  Interpolation::spread(const PointVector &forces, VectorField &field) const
  {
    field[0] = field[1] = field[2] = 0;
    spread<double>(forces, 1, [&](const RowVisitor<double> &write) {
      for (const Segment &row : touched_rows)
        write(row, values_of(field, row.offset));
    });
  }


  template void
  Interpolation::spread(const PointVector &,
                        double,
                        const Sweep<float> &) const;
  template void
  Interpolation::spread(const PointVector &,
                        double,
                        const Sweep<double> &) const;
  template PointVector
  Interpolation::interpolate(const Sweep<const float> &) const;
  template PointVector
  Interpolation::interpolate(const Sweep<const double> &) const;
} // namespace OldroydSpheres::internal
