#include <oldroyd_spheres/flow/point_rows.h>
#include <oldroyd_spheres/flow/rows.h>

namespace OldroydSpheres::internal
{
  PointRows::PointRows(const Lattice &lattice, MPI_Comm communicator)
    : lattice(lattice)
    , communicator(communicator)
    , shares(share_rows(lattice, communicator))
    , crossings(shares.size(shares.me))
  {
  }


  void
  PointRows::reinit(const std::vector<PointStencil> &stencils)
  {
    const int begin = shares.begin(shares.me),
              end   = shares.begin(shares.me + 1);
    for (std::vector<Crossing> &row : crossings)
      row.clear();
    along_x.resize(stencils.size());

    std::vector<bool> is_touched(shares.n_items);
    for (unsigned int p = 0; p < stencils.size(); ++p)
      {
        const PointStencil &stencil = stencils[p];
        const auto [x, y, z]        = stencil.first;

        along_x[p].weights = stencil.weights[0];
        for (int i = 0; i < 4; ++i)
          along_x[p].nodes[i] = lattice.wrap({x + i, 0, 0})[0];

        for (int k = 0; k < stencil.width; ++k)
          for (int j = 0; j < stencil.width && lattice.is_interior(z + k); ++j)
            {
              const int row =
                (z + k - 1) * lattice.ny + lattice.wrap({0, y + j, 0})[1];
              is_touched[row] = true;
              if (row >= begin && row < end)
                crossings[row - begin].push_back(
                  {p, stencil.weights[1][j] * stencil.weights[2][k]});
            }
      }

    touched_rows.clear();
    for (int row = 0; row < shares.n_items; ++row)
      if (is_touched[row])
        touched_rows.push_back(row);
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
    spectrum.transform([&](const int n, const int component, Number *line) {
      std::fill_n(line, lattice.nx, 0);
      for (const auto &[point, weight] : crossings_of_selected(n))
        {
          const double  force = factor * weight * forces[3 * point + component];
          const AlongX &x     = along_x[point];
          for (unsigned int i = 0; i < 4; ++i)
            line[x.nodes[i]] += Number(force * x.weights[i]);
        }
    });
  }


  template <typename Number>
  PointVector
  PointRows::interpolate(RowSpectrum<Number> &spectrum) const
  {
    PointVector values(3 * along_x.size());
    spectrum.transform_back(
      [&](const int n, const int component, Number *line) {
        for (const auto &[point, weight] : crossings_of_selected(n))
          {
            const AlongX &x   = along_x[point];
            double        sum = 0;
            for (unsigned int i = 0; i < 4; ++i)
              sum += x.weights[i] * line[x.nodes[i]];
            values[3 * point + component] += weight * sum;
          }
      });
    sum_over_ranks(values, communicator);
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
