#include <oldroyd_spheres/flow/pump.h>

#include <algorithm>
#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr int shortest_lattice = 4;
  }

  Pump::Pump(const NodeLayout &layout)
    : layout(layout)
    , short_tiles({shortest_lattice,
                   layout.lattice.ny,
                   layout.lattice.nz,
                   layout.lattice.h},
                  layout.communicator)
    , spectrum(short_tiles)
    , solver(short_tiles)
    , response(layout.rows.size())
  {
    spectrum.select_rows(layout.interior_rows);
  }


  void
  Pump::set_coefficients(const StokesCoefficients &stokes)
  {
    if (std::exchange(coefficients, stokes) == stokes)
      return;
    solver.set_coefficients(stokes);

    spectrum.transform(
      [&](const Segment &row, const VectorRow<double> &force) {
        for (unsigned int c = 0; c < 3; ++c)
          std::fill_n(force[c],
                      shortest_lattice,
                      c == 0 ? layout.region.driven_share(row.first) : 0);
      },
      1. / shortest_lattice / layout.lattice.ny);
    solver.solve({&spectrum}, {&spectrum});

    double sum = 0;
    spectrum.transform_back(
      [&](const Segment &row, const VectorRow<const double> &u) {
        response[layout.row_number(row.first[1], row.first[2])] = u[0][0];
        sum += layout.region.driven_share(row.first) * u[0][0];
      });
    conductance = over_ranks(MPI_SUM, sum, layout.communicator);
  }
} // namespace OldroydSpheres::internal
