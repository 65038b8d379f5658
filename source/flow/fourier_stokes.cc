#include <oldroyd_spheres/flow/fourier_stokes.h>

#include <algorithm>
#include <type_traits>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A larger grad-div coefficient cancels too many of a float's digits. */
    constexpr double stiffest_single_precision = 200;
  } // namespace


  FourierStokes::FourierStokes(const NodeLayout          &layout,
                               const ImmersedWalls *const walls,
                               const bool                 allows_floats)
    : layout(layout)
    , walls(walls)
    , whole(layout.tiles)
    , exact(layout.tiles)
  {
    whole.select_rows(layout.interior_rows);
    if (allows_floats)
      fast.emplace(layout.tiles);

    if (walls != nullptr)
      exact.walls.select_rows(walls->rows());
    if (walls != nullptr && fast)
      fast->walls.select_rows(walls->rows());
  }


  void
  FourierStokes::set_operator(const StokesCoefficients &coefficients,
                              const bool                has_flow_rate)
  {
    exact.stokes.set_coefficients(coefficients);
    is_fast = fast && coefficients.grad_div <= stiffest_single_precision &&
              (J != nullptr || walls != nullptr);
    if (is_fast)
      fast->stokes.copy_coefficients(exact.stokes);

    if (has_flow_rate && !pump)
      pump.emplace(layout);
    Assert(
      has_flow_rate == pump.has_value(),
      dealii::ExcMessage("A flow rate must be set in all solves, or in none."));
    if (pump)
      pump->set_coefficients(coefficients);
  }


  void
  FourierStokes::prepare_without_bodies(const StokesCoefficients &coefficients,
                                        const bool                has_flow_rate)
  {
    J           = nullptr;
    force_scale = 1. / layout.lattice.nx / layout.lattice.ny;
    set_operator(coefficients, has_flow_rate);
  }


  void
  FourierStokes::prepare(const FlowProblem &next)
  {
    Assert(next.viscosity > 0 && next.coefficients.mass >= 0,
           dealii::ExcMessage("The Stokes operator must be positive."));

    const Lattice &lattice = layout.lattice;
    problem                = &next;
    J = next.coupling.partition()->n_bodies > 0 ? &next.coupling.J : nullptr;
    force_scale = 1 / (next.viscosity * lattice.h * lattice.nx * lattice.ny);
    set_operator(next.coefficients, next.flow_rate.has_value());

    if (J != nullptr)
      exact.bodies.select_rows(J->rows());
    if (J != nullptr && is_fast)
      fast->bodies.select_rows(J->rows());

    body_force        = transform_force();
    missing_flow_rate = next.flow_rate.value_or(0) / (lattice.h * lattice.h);
    if (pump && body_force != nullptr)
      missing_flow_rate -=
        over_ranks(MPI_SUM, pump->flow_rate_of(whole), layout.communicator);
  }


  const RowSpectrum<double> *
  FourierStokes::transform_force()
  {
    if (!problem->force)
      return nullptr;
    whole.transform(
      [&](const Segment &row, const VectorRow<double> &force) {
        for (double *const component : force)
          std::fill_n(component, row.length, 0);
        problem->force(row, force);
      },
      force_scale);
    return &whole;
  }


  template <typename Number>
  double
  FourierStokes::invert(Pruned<Number>                  &rows,
                        const Multipliers                multipliers,
                        const double                     factor,
                        const RowSpectrum<Number> *const force,
                        const double                     flow_rate,
                        const typename ColumnSolver<Number>::Results results)
  {
    double     of_multipliers = 0;
    const auto transform =
      [&](const auto *const        spreader,
          const PointVector *const forces,
          RowSpectrum<Number>     &spectrum) -> const RowSpectrum<Number> * {
      if (spreader == nullptr || forces == nullptr)
        return nullptr;
      spreader->template spread<Number>(
        *forces, factor * force_scale, [&](const auto &fill) {
          spectrum.transform(fill);
        });
      of_multipliers += pump ? pump->flow_rate_of(spectrum) : 0;
      return &spectrum;
    };

    // A body that is far from a duct's wall makes only long waves there.
    const int n_waves = force == nullptr && multipliers.bodies == nullptr ?
                          walls->count_waves_along_x(*multipliers.walls) :
                          layout.lattice.nx;
    rows.stokes.solve({force,
                       transform(J, multipliers.bodies, rows.bodies),
                       transform(walls, multipliers.walls, rows.walls)},
                      results,
                      n_waves);

    return pump ? pump->gradient_for(
                    flow_rate -
                    over_ranks(MPI_SUM, of_multipliers, layout.communicator)) :
                  0;
  }


  template <typename Number>
  Interpolation::Sweep<const Number>
  FourierStokes::sweep_over(RowSpectrum<Number> &rows, const double g) const
  {
    return [this, &rows, g](const RowVisitor<const Number> &take) {
      if (pump)
        rows.transform_back(
          take, [&](const Segment &row) { return g * pump->response_at(row); });
      else
        rows.transform_back(take);
    };
  }


  template <typename Number>
  PointVelocities
  FourierStokes::at_points(Pruned<Number>                  &rows,
                           const Multipliers                multipliers,
                           const RowSpectrum<Number> *const force,
                           const double                     flow_rate)
  {
    // In some units, the values would leave the range of floats.
    double size = 1;
    if constexpr (std::is_same_v<Number, float>)
      {
        const auto largest = [](const PointVector *forces) {
          return forces != nullptr ? forces->largest_entry() : 0;
        };
        const double entry = over_ranks(
          MPI_MAX,
          std::max(largest(multipliers.bodies), largest(multipliers.walls)),
          layout.communicator);
        size = entry > 0 ? force_scale * entry : 1;
      }

    const double g = invert(rows,
                            multipliers,
                            1 / size,
                            force,
                            flow_rate,
                            {J != nullptr ? &rows.bodies : nullptr,
                             walls != nullptr ? &rows.walls : nullptr});

    PointVelocities result;
    if (J != nullptr)
      result.bodies = J->interpolate<Number>(sweep_over(rows.bodies, g));
    if (walls != nullptr)
      result.walls = walls->interpolate<Number>(sweep_over(rows.walls, g));
    result.bodies *= size;
    result.walls *= size;
    return result;
  }


  PointVelocities
  FourierStokes::velocities(const Multipliers multipliers)
  {
    return at_points(exact, multipliers, body_force, missing_flow_rate);
  }


  PointVelocities
  FourierStokes::change_by(const Multipliers multipliers)
  {
    return is_fast ? at_points<float>(fast.value(), multipliers, nullptr, 0) :
                     at_points<double>(exact, multipliers, nullptr, 0);
  }


  double
  FourierStokes::solve(const Multipliers multipliers, VectorField &velocity)
  {
    const double g =
      invert(exact, multipliers, 1, body_force, missing_flow_rate, {&whole});
    sweep_over(whole,
               g)([&](const Segment &row, const VectorRow<const double> &u) {
      for (unsigned int c = 0; c < 3; ++c)
        std::copy_n(u[c], row.length, velocity[c].begin() + row.offset);
    });
    return -g * problem->viscosity / (layout.lattice.h * layout.lattice.h);
  }


  void
  FourierStokes::find_pressure(Field<1> &pressure)
  {
    const double  scale = problem->viscosity / layout.lattice.h;
    double *const p     = pressure[0].begin();

    exact.stokes.solve_for_pressure(
      {transform_force(), &exact.bodies, &exact.walls}, whole);
    whole.transform_back(
      [&](const Segment &row, const VectorRow<const double> &values) {
        for (int i = 0; i < row.length; ++i)
          p[row.offset + i] = scale * values[0][i];
      });

    // The pressure is linear across the two velocity cells next to a wall.
    layout.exchange_ghosts(pressure);
    for (const auto &[first, offset, length] : layout.rows)
      for (int i = 0; i < length && !layout.lattice.is_interior(first[2]); ++i)
        p[offset + i] = 2 * p[layout.index(first, 0, 1) + i] -
                        p[layout.index(first, 0, 2) + i];
  }
} // namespace OldroydSpheres::internal
