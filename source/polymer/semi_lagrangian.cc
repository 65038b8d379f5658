#include <oldroyd_spheres/polymer/semi_lagrangian.h>

#include <cmath>
#include <limits>

namespace OldroydSpheres::internal
{


  SemiLagrangian::SemiLagrangian(const NodeLayout   &layout,
                                 const MethodTraits &method)
    : layout(layout)
    , order(method.has_short_waves() ? RemapOrder::fifth : RemapOrder::seventh)
    , shift_points(method.shift_points())
    , advection(layout)
  {
    layout.initialize(end);
    layout.initialize(residual);
  }


  void
  SemiLagrangian::extrapolate(const TimeStep     &step,
                              const CarryingFlow &flow,
                              const double        start_trend,
                              const double        end_trend)
  {


    const Lattice &lattice = layout.lattice;
    step_size              = step.size;
    shear_rate             = flow.walls.shear_rate;
    advection              = flow.advection_velocities;

    const auto motion = [&](const UndisturbedFlow &walls, const double time) {
      return [&, time](const NodeIndex &row) {
        return (walls.couette(lattice.height(row[2])) + advection[row]) * time;
      };
    };
    shifts.emplace(layout, motion(flow.walls, step.size), shift_points);

    // The error of a velocity's shift does not add up from step to step, so
    // fewer points do.
    const RowShifts earlier_shifts(
      layout, motion(flow.earlier_walls, step.previous_size), RowShift::group),
      later_shifts(layout, motion(flow.walls, step.size), RowShift::group);

    const bool has_start = start_trend != 0;
    if (has_start && extrapolated_start[0].size() == 0)
      layout.initialize(extrapolated_start);
    start = has_start ? &extrapolated_start : &flow.latest;

    const double        middle_trend = step.extrapolation() / 2;
    const int           n            = lattice.nx;
    double              fastest      = 0;
    std::vector<double> scratch;
    for (unsigned int c = 0; c < 3; ++c)
      for (const Segment &row : layout.rows)
        {
          const double        mean = c == 0 ? advection[row.first] : 0;
          const double *const u    = flow.latest[c].begin() + row.offset;
          double *const       v    = end[c].begin() + row.offset;
          double *const       w    = residual[c].begin() + row.offset;

          earlier_shifts[row.first].apply(
            flow.earlier[c].begin() + row.offset, v, scratch);
          if (has_start)
            {
              double *const at_start =
                extrapolated_start[c].begin() + row.offset;
              for (int i = 0; i < n; ++i)
                at_start[i] = u[i] + start_trend * (u[i] - v[i]);
              layout.pad(at_start);
            }
#pragma omp simd reduction(max : fastest)
          for (int i = 0; i < n; ++i)
            {
              const double change = u[i] - v[i];
              w[i]                = u[i] + middle_trend * change - mean;
              v[i]                = u[i] + end_trend * change;

              fastest = std::abs(w[i]) > fastest ? std::abs(w[i]) : fastest;
            }
          // A maximum drops a NaN, here and over the ranks.
          if (std::isnan(sum(w, n)))
            fastest = std::numeric_limits<double>::infinity();
          later_shifts[row.first].apply(v, v, scratch);

          layout.pad(v);
        }
    if (has_start)
      layout.exchange_ghosts(extrapolated_start);
    layout.exchange_ghosts(end);

    // For the terms of second order in trace().
    constexpr double margin = 1.25;
    n_sub_steps =
      count_sub_steps(margin * step.size / lattice.h *
                      over_ranks(MPI_MAX, fastest, layout.communicator));
  }


  void
  SemiLagrangian::trace(const NodeBatch &batch, const BatchGradients &L)
  {
    // A path moves by t v + t^2 / 2 (v . grad) u. But a sweep reads its
    // distance where it ends, so the term changes its sign for that axis and
    // for those swept before it. Rows are shifted only once, after all
    // sub-steps.
    const double  t = step_size / n_sub_steps, scale = t / layout.lattice.h;
    const Vector3 slope = mean_slope(batch.first);
    const double  lag_y = (step_size - t) / 2 * slope[1],
                 lag_z  = (step_size - t) / 2 * (shear_rate + slope[2]);
    const auto v        = values_of(residual, batch.offset);
    const int  n        = batch.length;
    OLDROYD_SPHERES_INDEPENDENT
    for (int i = 0; i < n; ++i)
      {
        const double vx = v[0][i], vy = v[1][i], vz = v[2][i];
        const double x = t / 2 * vx, y = t / 2 * vy, z = t / 2 * vz;
        v[2][i] =
          scale * (vz + x * L[2][0][i] + y * L[2][1][i] - z * L[2][2][i]);
        v[1][i] =
          scale * (vy + x * L[1][0][i] - y * L[1][1][i] - z * L[1][2][i]);
        v[0][i] = scale * (vx - x * L[0][0][i] - y * L[0][1][i] -
                           z * L[0][2][i] - lag_y * vy - lag_z * vz);
      }
  }


  void
  SemiLagrangian::advect(TensorFields &fields) const
  {
    for (int n = 1; n < n_sub_steps; ++n)
      remap(layout, residual, nullptr, order, fields);
    remap(layout, residual, &shifts.value(), order, fields);
  }
} // namespace OldroydSpheres::internal
