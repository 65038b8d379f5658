#include <oldroyd_spheres/base/vectorize.h>
#include <oldroyd_spheres/coupling/interpolation.h>

#include <cstring>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The four values from @p first on, in a periodic row of @p n. */
    template <typename Number>
    Quad<Number>
    load_periodic(const Number *const row, const int first, const int n)
    {
      if (first + 4 <= n)
        return load_quad(row + first);
      Quad<Number> values = {};
      for (int i = 0; i < 4; ++i)
        values[i] = row[(first + i) % n];
      return values;
    }

    template <typename Number>
    void
    add_periodic(const Quad<Number> terms,
                 Number *const      row,
                 const int          first,
                 const int          n)
    {
      if (first + 4 <= n)
        {
          const Quad<Number> sums = load_quad(row + first) + terms;
          std::memcpy(row + first, &sums, sizeof(sums));
        }
      else
        for (int i = 0; i < 4; ++i)
          row[(first + i) % n] += terms[i];
    }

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
  Interpolation::reinit(const std::vector<PointStencil> &own_stencils,
                        std::vector<LayeredShell>        own_shells)
  {
    const Lattice &lattice = layout.lattice;

    shells       = std::move(own_shells);
    n_own_points = n_own_stencils = own_stencils.size();
    for (const LayeredShell &shell : shells)
      n_own_points -= shell.layer->points.size();

    Route::Deliveries deliveries;
    for (unsigned int p = 0; p < n_own_stencils; ++p)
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
        along_x[p]      = stencils[p].weights[0];
        const int first = lattice.wrap(stencils[p].first)[0];
        for_each_crossing(
          stencils[p],
          lattice,
          [&](const int j, const int k, const double weight) {
            if (layout.own.contains(j, k))
              crossings[layout.row_number(j, k)].push_back({p, first, weight});
          });
      }

    touched_rows.clear();
    for (const Segment &row : layout.rows)
      if (!crossings_of(row).empty())
        touched_rows.push_back(row);
  }


  PointVector
  Interpolation::forces_of_stencils(PointVector multipliers) const
  {
    AssertDimension(multipliers.size(), 3 * n_own_points);
    multipliers.resize(3UL * n_own_stencils);
    Vector3 *on_layer = multipliers.vectors() + n_own_points;
    for (const auto &[layer, first_point] : shells)
      {
        layer->move_torque(multipliers.vectors() + first_point, on_layer);
        on_layer += layer->points.size();
      }
    return multipliers;
  }


  template <typename Number>
  void
  Interpolation::spread(const PointVector   &forces,
                        const double         factor,
                        const Sweep<Number> &sweep) const
  {
    std::vector<Vector3> arrivals(along_x.size());
    to_rows.send(forces_of_stencils(forces).vectors(), arrivals.data());

    // J^T f = f w_x w_y w_z, of which the rows through a point share f w_x.
    std::vector<std::array<Quad<Number>, 3>> shares(arrivals.size());
    for (unsigned int p = 0; p < shares.size(); ++p)
      for (unsigned int c = 0; c < 3; ++c)
        for (int i = 0; i < 4; ++i)
          shares[p][c][i] = Number(factor * arrivals[p][c] * along_x[p][i]);

    const int nx = layout.lattice.nx;
    sweep([&](const Segment &segment, const VectorRow<Number> &row) {
      const VectorRow<Number> lines = row;
      for (Number *const line : lines)
        std::fill_n(line, nx, 0);
      for (const auto [point, first, weight] : crossings_of(segment))
        for (unsigned int c = 0; c < 3; ++c)
          add_periodic(Number(weight) * shares[point][c], lines[c], first, nx);
    });
  }


  template <typename Number>
  PointVector
  Interpolation::interpolate(const Sweep<const Number> &sweep) const
  {
    // J u = sum of w_x (sum of w_y w_z u), so w_x waits until all rows are in.
    const int                                nx = layout.lattice.nx;
    std::vector<std::array<Quad<Number>, 3>> sums(along_x.size());
    sweep([&](const Segment &segment, const VectorRow<const Number> &row) {
      const VectorRow<const Number> lines = row;
      for (const auto [point, first, weight] : crossings_of(segment))
        for (unsigned int c = 0; c < 3; ++c)
          sums[point][c] += Number(weight) * load_periodic(lines[c], first, nx);
    });

    std::vector<Vector3> shares_of_rows(sums.size());
    for (unsigned int p = 0; p < sums.size(); ++p)
      for (unsigned int c = 0; c < 3; ++c)
        for (int i = 0; i < 4; ++i)
          shares_of_rows[p][c] += along_x[p][i] * sums[p][c][i];
    PointVector values(3UL * n_own_stencils);
    to_rows.send_back(shares_of_rows.data(), values.vectors());

    const Vector3 *on_layer = values.vectors() + n_own_points;
    for (const auto &[layer, first_point] : shells)
      {
        layer->move_spin(values.vectors() + first_point, on_layer);
        on_layer += layer->points.size();
      }
    values.resize(3UL * n_own_points);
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


  /// @cond Doxygen_cannot_match_these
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
  /// @endcond
} // namespace OldroydSpheres::internal
