#include <oldroyd_spheres/base/vectorize.h>
#include <oldroyd_spheres/discretization/row_shift.h>
#include <oldroyd_spheres/flow/inertia.h>

namespace OldroydSpheres::internal
{
  Inertia::Inertia(const NodeLayout &layout, const int shift_points)
    : layout(layout)
    , shift_points(shift_points)
  {
    layout.initialize(w);
    layout.initialize(known);
  }


  void
  Inertia::begin_step(const TimeStep        &step,
                      const UndisturbedFlow &walls,
                      const Disturbance     &current,
                      const Disturbance     &earlier)
  {
    const Lattice           &lattice = layout.lattice;
    const RowValues         &means   = current.advection_velocities();
    const BackwardDifference difference(step);
    const double             trend = step.extrapolation();
    const int                n     = lattice.nx;

    // How far a row has moved since the present time, and since the one before.
    const auto since_now = [&](const NodeIndex &row) {
      const double z = lattice.height(row[2]);
      return step.size *
             ((walls.couette(z) + current.walls.couette(z)) / 2 + means[row]);
    };
    const auto since_before = [&](const NodeIndex &row) {
      const double z = lattice.height(row[2]);
      return since_now(row) +
             step.previous_size *
               ((current.walls.couette(z) + earlier.walls.couette(z)) / 2 +
                means[row]);
    };
    const RowShifts from_now(layout, since_now, shift_points),
      from_before(layout, since_before, shift_points);

    std::vector<double> scratch;
    for (const Segment &row : layout.rows)
      {
        // A duct's solid goes with its walls, and takes no force to do so.
        const double z          = lattice.height(row.first[2]);
        const double of_couette = layout.region.driven_share(row.first) *
                                  difference(walls.couette(z),
                                             current.walls.couette(z),
                                             earlier.walls.couette(z));
        const Vector3 slope   = means.slope(row.first);
        const double  along_y = slope[1], along_z = walls.shear_rate + slope[2];


        const auto u = values_of(w, row.offset),
                   v = values_of(known, row.offset);
        for (unsigned int c = 0; c < 3; ++c)
          {
            const double *const u_now = current.field[c].begin() + row.offset,
                                *const u_before =
                                  earlier.field[c].begin() + row.offset;
            prefetch_after(u_now, n);
            prefetch_after(u_before, n);
            from_now[row.first].apply(u_now, u[c], scratch);
            from_before[row.first].apply(u_before, v[c], scratch);

            const double mean = c == 0 ? means[row.first] : 0;
            OLDROYD_SPHERES_INDEPENDENT
            for (int i = 0; i < n; ++i)
              {
                const double latest = u[c][i], older = v[c][i];
                u[c][i] = latest + trend * (latest - older) - mean;
                v[c][i] = difference(0., latest, older);
              }
            layout.pad(u[c]);
          }
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          v[0][i] += of_couette + along_y * u[1][i] + along_z * u[2][i];
      }
    layout.exchange_ghosts(w);
  }


  [[gnu::flatten]] void
  Inertia::add_force(const Segment           &row,
                     const double             mass,
                     const VectorRow<double> &force) const
  {
    // The mean of w . grad w and div (w w) conserves energy. Either form alone
    // can feed short waves, whose divergence the pressure mesh does not see.
    // So each carrying a = w_axis and carried b = w_c add ((a b)' + a b') / 2,
    // where f' = (8 (f_1 - f_-1) - (f_2 - f_-2)) / 12 h.
    const double near = 4 / (12 * layout.lattice.h), far = near / 8;
    const int    n                                = row.length;
    const std::array<NodeLayout::Line, 3> carrier = {
      layout.line(w[0], row.first, 0),
      layout.line(w[1], row.first, 1),
      layout.line(w[2], row.first, 2)};

    for (unsigned int c = 0; c < 3; ++c)
      {
        const std::array<NodeLayout::Line, 3> carried = {
          layout.line(w[c], row.first, 0),
          layout.line(w[c], row.first, 1),
          layout.line(w[c], row.first, 2)};
        double *const       result = force[c];
        const double *const rest   = known[c].begin() + row.offset;
        prefetch_after(carried[2][5], n);
        prefetch_after(rest, n);
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          {
            const auto derivative = [&](const int axis) {
              const NodeLayout::Line &a = carrier[axis], &b = carried[axis];
              const auto              f = [&](const int m) {
                return (a[3][i] + a[3 + m][i]) * b[3 + m][i];
              };
              return near * (f(1) - f(-1)) - far * (f(2) - f(-2));
            };
            result[i] -=
              mass * (rest[i] + derivative(0) + derivative(1) + derivative(2));
          }
      }
  }


} // namespace OldroydSpheres::internal
