#include <oldroyd_spheres/flow/pair_correction.h>

namespace OldroydSpheres::internal
{
  PairCorrection::PairCorrection(const Coupling       &coupling,
                                 std::vector<PairMode> modes,
                                 const double          factor)
    : modes(std::move(modes))
    , factor(factor)
    , offsets(coupling.partition())
  {
    // Only the ghosts that have a part in some mode need their points.
    const BodyPartition  &partition = *coupling.partition();
    PerBody<unsigned int> sizes(coupling.partition());
    for (const PairMode &mode : this->modes)
      for (const PairMode::Side &side : mode.sides)
        sizes[side.sphere] = side.multipliers.size();

    const unsigned int n_owned = partition.owned.size();
    for (unsigned int n = 0; n < partition.known.size(); ++n)
      offsets.values[n] = n <= n_owned ?
                            coupling.offset(n) :
                            offsets.values[n - 1] + sizes.values[n - 1];

    const std::vector<unsigned int> wanted =
      partition.to_ghosts.answer(sizes.values.data() + n_owned);
    auto              size = wanted.begin();
    Route::Deliveries deliveries;
    for (const auto &[rank, spheres] : partition.ghosts_elsewhere)
      for (const unsigned int n : spheres)
        for (unsigned int p = 0, n_points = *size++ / 3; p < n_points; ++p)
          deliveries[rank].push_back(coupling.offset(n) / 3 + p);
    to_ghosts = Route(deliveries, partition.communicator);
  }


  void
  PairCorrection::add_resistance(RigidBodySystem &system) const
  {
    for (const PairMode &mode : modes)
      for (const PairMode::Side &row : mode.sides)
        for (const PairMode::Side &column : mode.sides)
          system.blocks.push_back(
            {row.sphere,
             column.sphere,
             factor * outer_product(row.load, column.load)});
  }


  PairCorrection::Amplitudes
  PairCorrection::resist(PointVector slip, PerBody<Vector6> &loads) const
  {
    const unsigned int n_own_points = slip.size() / 3;
    slip.resize(slip.size() + 3 * to_ghosts.n_arrivals());
    to_ghosts.send(slip.vectors(), slip.vectors() + n_own_points);

    Amplitudes amplitudes;
    for (const PairMode &mode : modes)
      {
        double &a = amplitudes.emplace_back();
        for (const auto &[sphere, v, load] : mode.sides)
          a += v.dot(&slip[offsets[sphere]]);
        for (const auto &[sphere, v, load] : mode.sides)
          loads[sphere] -= factor * a * load;
      }
    return amplitudes;
  }


  double
  PairCorrection::respond(const Amplitudes       &a,
                          const PerBody<Vector6> &U,
                          PointVector            &multipliers) const
  {
    const unsigned int n_own_points = multipliers.size() / 3;
    multipliers.resize(multipliers.size() + 3 * to_ghosts.n_arrivals());

    double power = 0;
    for (unsigned int m = 0; m < modes.size(); ++m)
      {
        double b = a[m];
        for (const auto &[sphere, v, load] : modes[m].sides)
          b += load * U[sphere];
        for (const auto &[sphere, v, load] : modes[m].sides)
          {
            double *const lambda = &multipliers[offsets[sphere]];
            for (unsigned int i = 0; i < v.size(); ++i)
              lambda[i] += factor * b * v[i];
          }
        power += factor * b * b;
      }

    to_ghosts.send_back(multipliers.vectors() + n_own_points,
                        multipliers.vectors());
    multipliers.resize(3 * n_own_points);
    return power;
  }
} // namespace OldroydSpheres::internal
