#include <oldroyd_spheres/flow/immersed_walls.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace OldroydSpheres::internal
{
  int
  count_wall_waves(const int n_nodes)
  {
    return 1 + int(n_nodes / (2 * marker_spacing()));
  }


  ImmersedWalls::ImmersedWalls(const NodeLayout &layout)
    : axis(layout.region.channel.axis())
    , layout(layout)
    , markers(wall_markers(layout.region.channel, layout.lattice))
    , length(axis == 0 ? layout.lattice.nx : layout.lattice.ny)
    , waves(count_wall_waves(length), layout.communicator)
    , wave_numbers(waves.turns())
    , crossings(axis == 0 ? layout.rows.size() : layout.lattice.nz + 1)
    , forward(length, int(part_size()), FFTW_FORWARD)
    , backward(length, int(part_size()), FFTW_BACKWARD)
    , in(2UL * length * part_size())
    , out(in.size())
  {
    for (unsigned int m = 0; m < markers.size(); ++m)
      for (const auto &[across, k, weight] : markers[m].nodes)
        if (axis == 1)
          crossings[k].push_back({m, across, weight});
        else if (layout.own.contains(across, k))
          crossings[layout.row_number(across, k)].push_back({m, 0, weight});

    for (const Segment &row : layout.interior_rows)
      if (!crossings_of(row).empty())
        touched_rows.push_back(row);

    for (int rank = 0; rank < waves.n_ranks; ++rank)
      {
        sizes.push_back(2 * int(part_size()) * waves.size(rank));
        offsets.push_back(2 * int(part_size()) * waves.begin(rank));
      }
  }


  std::complex<double>
  ImmersedWalls::phase(const unsigned int line, const int wave) const
  {
    // The coefficient is the sum of the values times (cos - i sin), and the
    // entries are the real part and minus the imaginary one. All are
    // orthonormal.
    const double scale = std::sqrt((wave == 0 ? 1. : 2.) / length);
    return line / markers.size() == axis ? std::complex(0., scale) : scale;
  }


  template <typename Number>
  PointVector
  ImmersedWalls::to_waves(const std::vector<Number> &lines) const
  {
    for (std::size_t i = 0; i < lines.size(); ++i)
      {
        in[2 * i]     = lines[i];
        in[2 * i + 1] = 0;
      }
    forward(in.data(), out.data());

    const std::size_t n = part_size();
    PointVector       all(2 * n * waves.n_items), own(size());
    for (int slot = 0; slot < waves.n_items; ++slot)
      for (unsigned int l = 0; l < n; ++l)
        {
          const int           wave = wave_numbers[slot];
          const double *const c    = &out[2 * (std::size_t(l) * length + wave)];
          const std::complex<double> entry =
            phase(l, wave) * std::complex(c[0], c[1]);
          all[2 * n * slot + l]     = entry.real();
          all[2 * n * slot + n + l] = -entry.imag();
        }
    MPI_Reduce_scatter(all.data(),
                       own.data(),
                       sizes.data(),
                       MPI_DOUBLE,
                       MPI_SUM,
                       layout.communicator);
    return own;
  }


  PointVector
  ImmersedWalls::on_all_ranks(const PointVector &own) const
  {
    AssertDimension(own.size(), size());
    const std::size_t n = 2UL * part_size();
    PointVector       by_rank(n * waves.n_items), all(by_rank.size());
    MPI_Allgatherv(own.data(),
                   int(own.size()),
                   MPI_DOUBLE,
                   by_rank.data(),
                   sizes.data(),
                   offsets.data(),
                   MPI_DOUBLE,
                   layout.communicator);
    for (int slot = 0; slot < waves.n_items; ++slot)
      std::copy_n(&by_rank[n * slot], n, &all[n * wave_numbers[slot]]);
    return all;
  }


  std::vector<double>
  ImmersedWalls::squares_of(const PointVector &values) const
  {
    std::vector<double> squares;
    for (auto wave = values.begin(); wave != values.end();
         wave += 2L * part_size())
      squares.push_back(
        std::transform_reduce(wave, wave + 2L * part_size(), wave, 0.));
    return squares;
  }


  void
  ImmersedWalls::drop_faint_waves(PointVector &values, const double share) const
  {
    const std::vector<double> squares = squares_of(values);
    const std::size_t         first   = waves.me == 0 ? 1 : 0;
    double                    largest = 0;
    for (std::size_t n = first; n < squares.size(); ++n)
      largest = std::max(largest, squares[n]);
    largest = over_ranks(MPI_MAX, largest, layout.communicator);

    for (std::size_t n = first; n < squares.size(); ++n)
      if (squares[n] < share * share * largest)
        std::fill_n(&values[2 * n * part_size()], 2 * part_size(), 0);
  }


  int
  ImmersedWalls::count_waves_along_x(const PointVector &forces) const
  {
    if (axis != 0)
      return layout.lattice.nx;

    int                       count   = 1;
    const std::vector<double> squares = squares_of(forces);
    for (std::size_t n = 0; n < squares.size(); ++n)
      if (squares[n] != 0)
        count = 1 + wave_numbers[waves.begin(waves.me) + n];
    return int(over_ranks(MPI_MAX, count, layout.communicator));
  }


  template <typename Number>
  std::vector<Number>
  ImmersedWalls::to_lines(const PointVector &own, const double factor) const
  {
    const std::size_t n   = part_size();
    const PointVector all = on_all_ranks(own);
    std::fill(in.begin(), in.end(), 0);
    for (int wave = 0; wave < waves.n_items; ++wave)
      for (unsigned int l = 0; l < n; ++l)
        {
          const std::complex<double> c =
            std::conj(phase(l, wave) * std::complex(all[2 * n * wave + l],
                                                    all[2 * n * wave + n + l]));
          in[2 * (std::size_t(l) * length + wave)]     = c.real();
          in[2 * (std::size_t(l) * length + wave) + 1] = c.imag();
        }
    backward(in.data(), out.data());

    std::vector<Number> lines(n * length);
    for (std::size_t i = 0; i < lines.size(); ++i)
      lines[i] = Number(factor * out[2 * i]);
    return lines;
  }


  template <typename Number>
  PointVector
  ImmersedWalls::interpolate(const Sweep<const Number> &sweep) const
  {
    std::vector<Number> lines(std::size_t(part_size()) * length);
    sweep([&](const Segment &row, const VectorRow<const Number> &values) {
      const int n = row.length;
      for (const Crossing &crossing : crossings_of(row))
        for (unsigned int c = 0; c < 3; ++c)
          {
            const auto          weight = Number(crossing.weight);
            const Number *const u      = values[c];
            Number *const       sum    = &lines[line(c, crossing.marker)];
            if (axis == 1)
              sum[row.first[1]] += weight * u[crossing.i];
            else
              for (int i = 0; i < n; ++i)
                sum[i] += weight * u[i];
          }
    });
    return to_waves(lines);
  }


  template <typename Number>
  void
  ImmersedWalls::add_to_row(const std::vector<Number> &lines,
                            const Segment             &row,
                            const VectorRow<Number>   &values) const
  {
    const int n = row.length;
    for (const Crossing &crossing : crossings_of(row))
      for (unsigned int c = 0; c < 3; ++c)
        {
          const auto          weight = Number(crossing.weight);
          const Number *const force  = &lines[line(c, crossing.marker)];
          Number *const       f      = values[c];
          if (axis == 1)
            f[crossing.i] += weight * force[row.first[1]];
          else
            for (int i = 0; i < n; ++i)
              f[i] += weight * force[i];
        }
  }


  template <typename Number>
  void
  ImmersedWalls::spread(const PointVector   &forces,
                        const double         factor,
                        const Sweep<Number> &sweep) const
  {
    const std::vector<Number> lines = to_lines<Number>(forces, factor);
    sweep([&](const Segment &row, const VectorRow<Number> &values) {
      for (Number *const component : values)
        std::fill_n(component, row.length, 0);
      add_to_row(lines, row, values);
    });
  }


  PointVector
  ImmersedWalls::interpolate(const VectorField &u) const
  {
    return interpolate<double>([&](const RowVisitor<const double> &read) {
      for (const Segment &row : touched_rows)
        read(row, values_of(u, row.offset));
    });
  }


  void
  ImmersedWalls::add_forces(const PointVector &forces, VectorField &field) const
  {
    const std::vector<double> lines = to_lines<double>(forces, 1);
    for (const Segment &row : touched_rows)
      add_to_row(lines, row, values_of(field, row.offset));
  }


  PointVector
  ImmersedWalls::couette_slip(const UndisturbedFlow &flow) const
  {
    // A duct goes with the Couette flow. Rank 0 has the wave that is constant.
    PointVector slip(size());
    for (unsigned int m = 0; m < markers.size() && axis == 1 && waves.me == 0;
         ++m)
      slip[m] = std::sqrt(length) * flow.couette(markers[m].place[2]);
    return slip;
  }


  std::vector<Vector6>
  ImmersedWalls::cylinder_loads(const PointVector &multipliers) const
  {
    const std::vector<Ball> &cylinders = layout.region.channel.cylinders;
    const std::size_t        n         = markers.size();

    std::vector<Vector6> loads(cylinders.size());
    for (unsigned int m = 0; m < n && axis == 1 && waves.me == 0; ++m)
      {
        const Vector3 on_fluid =
          std::sqrt(length) *
          Vector3(
            {multipliers[m], -multipliers[4 * n + m], multipliers[2 * n + m]});
        const Vector3 arm =
          markers[m].place - cylinders[markers[m].outline].center;
        loads[markers[m].outline] -=
          join(on_fluid, cross_product_3d(arm, on_fluid));
      }
    sum_loads_over_ranks(loads, layout.communicator);
    return loads;
  }


  void
  ImmersedWalls::serialize(Archive &archive, PointVector &own) const
  {
    std::vector<double> all = on_all_ranks(own);
    archive(all);
    const std::size_t n = 2UL * part_size();
    for (int slot = 0; slot < waves.size(waves.me); ++slot)
      std::copy_n(&all.at(n * wave_numbers[waves.begin(waves.me) + slot]),
                  n,
                  &own[n * slot]);
  }


  /// @cond Doxygen_cannot_match_these
  template void
  ImmersedWalls::spread(const PointVector &,
                        double,
                        const Sweep<float> &) const;
  template void
  ImmersedWalls::spread(const PointVector &,
                        double,
                        const Sweep<double> &) const;
  template PointVector
  ImmersedWalls::interpolate(const Sweep<const float> &) const;
  template PointVector
  ImmersedWalls::interpolate(const Sweep<const double> &) const;
  /// @endcond
} // namespace OldroydSpheres::internal
