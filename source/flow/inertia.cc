#include <oldroyd_spheres/base/vectorize.h>
#include <oldroyd_spheres/discretization/row_shift.h>
#include <oldroyd_spheres/flow/inertia.h>

namespace OldroydSpheres::internal
{
  Inertia::Inertia(const NodeMap &mesh)
    : layout(mesh.lattice(), mesh.communicator())
    , transfer(mesh, layout)
  {
    layout.nodes.initialize(w);
    layout.nodes.initialize(known);
  }


  void
  Inertia::write_force(const TimeStep        &step,
                       const UndisturbedFlow &walls,
                       const Disturbance     &current,
                       const Disturbance     &earlier,
                       const double           density,
                       VectorField           &force)
  {
    transfer.to_rows(current.field, w);
    transfer.to_rows(earlier.field, known);
    follow_planes(step, walls, current, earlier);
    update_ghosts(w);

    // Walls take no force.
    const Lattice &lattice = layout.lattice;
    const double   mass    = density * lattice.h * lattice.h * lattice.h;
    for (const Segment &row : layout.rows)
      add_convection(
        layout, row, w, lattice.is_interior(row.first[2]) ? -mass : 0, known);
    transfer.to_mesh(known, force);
  }


  void
  Inertia::follow_planes(const TimeStep        &step,
                         const UndisturbedFlow &walls,
                         const Disturbance     &current,
                         const Disturbance     &earlier)
  {
    const Lattice             &lattice = layout.lattice;
    const std::vector<double> &means   = current.plane_means();
    const BackwardDifference   difference(step);
    const double               trend = step.extrapolation();
    const int                  n     = lattice.nx;

    std::vector<double> scratch;
    for (const std::vector<Segment> &plane : layout.rows_along(1))
      {
        if (plane.empty() || !lattice.is_interior(plane[0].first[2]))
          continue;

        const int    k    = plane[0].first[2];
        const double z    = lattice.height(k);
        const double next = walls.couette(z), now = current.walls.couette(z),
                     before    = earlier.walls.couette(z);
        const double since_now = step.size * ((next + now) / 2 + means[k]);
        const double since_before =
          since_now + step.previous_size * ((now + before) / 2 + means[k]);
        const RowShift from_now(since_now / lattice.h, n),
          from_before(since_before / lattice.h, n);

        const double of_couette = difference(next, now, before);
        const double slope =
          walls.shear_rate + (means[k + 1] - means[k - 1]) / (2 * lattice.h);

        for (const Segment &row : plane)
          {
            const auto u = values_of(w, row.offset),
                       v = values_of(known, row.offset);
            for (unsigned int c = 0; c < 3; ++c)
              {
                prefetch_after(u[c], n);
                prefetch_after(v[c], n);
                from_now.apply(u[c], u[c], scratch);
                from_before.apply(v[c], v[c], scratch);

                const double mean = c == 0 ? means[k] : 0;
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
              v[0][i] += of_couette + slope * u[2][i];
          }
      }
  }


  [[gnu::flatten]] void
  add_convection(const WholeRows   &layout,
                 const Segment     &row,
                 const VectorField &w,
                 const double       factor,
                 VectorField       &sum)
  {
    // Each carrying a = w_axis and carried b = w_c add ((a b)' + a b') / 2,
    // where f' = (8 (f_1 - f_-1) - (f_2 - f_-2)) / 12 h.
    const double near = 4 / (12 * layout.lattice.h), far = near / 8;
    const int    n                               = row.length;
    const std::array<WholeRows::Line, 3> carrier = {
      layout.line(w[0], row.first, 0),
      layout.line(w[1], row.first, 1),
      layout.line(w[2], row.first, 2)};

    for (unsigned int c = 0; c < 3; ++c)
      {
        const std::array<WholeRows::Line, 3> carried = {
          layout.line(w[c], row.first, 0),
          layout.line(w[c], row.first, 1),
          layout.line(w[c], row.first, 2)};
        double *const result = sum[c].begin() + row.offset;
        prefetch_after(carried[2][5], n);
        prefetch_after(result, n);
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          {
            const auto derivative = [&](const int axis) {
              const WholeRows::Line &a = carrier[axis], &b = carried[axis];
              const auto             f = [&](const int m) {
                return (a[3][i] + a[3 + m][i]) * b[3 + m][i];
              };
              return near * (f(1) - f(-1)) - far * (f(2) - f(-2));
            };
            result[i] = factor * (result[i] + derivative(0) + derivative(1) +
                                  derivative(2));
          }
      }
  }


  double
  longest_step_for_convection(const double speed,
                              const double kinematic_viscosity,
                              const double cell_size,
                              const bool   is_second_order)
  {
    // Viscosity alone keeps it stable up to the first, whatever the grid.
    const double by_viscosity = kinematic_viscosity / (speed * speed);
    return is_second_order ? std::max(by_viscosity, 0.5 * cell_size / speed) :
                             by_viscosity;
  }
} // namespace OldroydSpheres::internal
