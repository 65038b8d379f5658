#include <oldroyd_spheres/polymer/in_balls.h>
#include <oldroyd_spheres/polymer/stencils.h>
#include <oldroyd_spheres/polymer/stress_split.h>

namespace OldroydSpheres::internal
{
  StressSplit::StressSplit(const NodeLayout &layout,
                           const double      modulus,
                           const bool        has_wide_force)
    : layout(layout)
    , modulus(modulus)
    , has_wide_force(has_wide_force)
  {
    layout.initialize(explicit_stress);
  }


  void
  StressSplit::begin(const double instant_viscosity)
  {
    instant = instant_viscosity;
  }


  void
  StressSplit::complete(const NodeBatch &batch, const BatchGradients &gradient)
  {
    constexpr int entries[6][2] = {
      {0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};
    const Tensors tau    = stress(batch);
    const double  factor = instant / modulus;
    for (unsigned int c = 0; c < 6 && instant > 0; ++c)
      {
        const auto [i, j] = entries[c];
        for (int n = 0; n < batch.length; ++n)
          tau.c[c][n] -= factor * (gradient[i][j][n] + gradient[j][i][n]);
      }
  }


  void
  StressSplit::conclude(const BothSidesDiffusion &diffusion)
  {
    added = diffusion;
    layout.update_ghosts(explicit_stress);
  }


  void
  StressSplit::add_force(const Segment           &row,
                         const VectorRow<double> &force) const
  {
    (has_wide_force ? add_wide_divergence : add_divergence)(
      layout, row, explicit_stress, modulus, force);
    for (unsigned int c = 0; c < 3 && added.value > 0; ++c)
      add_laplacian(layout,
                    row,
                    (*added.velocity)[c],
                    added.value,
                    added.withheld,
                    force[c],
                    scratch);
  }


  std::vector<Symmetric>
  StressSplit::integrals(const std::vector<Solid> &solids,
                         const double              ramp) const
  {
    std::vector<Symmetric> all =
      integrals_over(solids, ramp * layout.lattice.h, layout, explicit_stress);
    for (Symmetric &integral : all)
      integral = modulus * integral;
    return all;
  }


  double
  StressSplit::wall_stress(const std::array<double, 3> &near_walls) const
  {
    // The force is a difference of fluxes, and this one lies half a cell from
    // the wall. The last term refers it to the trapezoidal rule's mean stress.
    const auto [on_wall, first, second] = near_walls;
    const double e = has_wide_force ? -shear_sharpening : 0;
    return (on_wall + first + e * (on_wall - 2 * first + second)) / 2 +
           2 * e * (first - on_wall) / layout.lattice.nz;
  }
} // namespace OldroydSpheres::internal
