#pragma once

#include <oldroyd_spheres/base/step_limit.h>
#include <oldroyd_spheres/polymer/checkerboard_filter.h>

#include <deal.II/lac/lapack_full_matrix.h>

#include "wide_stencils.h"

/** The share of a wave that filter_checkerboard() should take. */
inline double
checkerboard_symbol(const Vector3 &theta)
{
  double sum = 0;
  for (int d = 0; d < 3; ++d)
    sum +=
      std::pow(std::sin(theta[d] / 2) * std::sin(theta[(d + 1) % 3] / 2), 2);
  return sum / 3;
}

inline void
test_checkerboard_filter(const NodeLayout &grid)
{
  const Lattice &lattice = grid.lattice;
  const auto     theta   = [&](const int c) {
    return Vector3({2 * pi * c / lattice.nx,
                    2 * pi * (c + 1) / lattice.ny,
                    pi * (5 - c) / lattice.nz});
  };
  const auto wave = [&](const int c, const NodeIndex &node) {
    return std::cos(theta(c)[0] * node[0] + theta(c)[1] * node[1] + 1) *
           std::cos(theta(c)[2] * node[2]);
  };

  TensorField field = fields_of<6>(grid, wave);
  filter_checkerboard(grid, 0.7, field);
  RelativeError error;
  for_each_owned(grid, [&](const NodeIndex &node, const unsigned int n) {
    for (int c = 0; c < 6; ++c)
      error.add(field[c].local_element(n),
                (1 - 0.7 * checkerboard_symbol(theta(c))) * wave(c, node));
  });
  check_error("the checkerboard filter against its symbol",
              error.over_all_ranks(),
              1e-12);
}

/**
 * How fast a wave grows in a polymer of uniform conformation @p C that does not
 * relax, in units of its modulus over the solvent's viscosity. A displacement x
 * gives it the force -K x, which drives the velocity -A^-1 K x.
 */
inline double
elastic_growth(const Vector3 &theta, const Matrix3 &C, const double grad_div)
{
  const std::array<Symbols, 3> along = {
    {Symbols(theta[0]), Symbols(theta[1]), Symbols(theta[2])}};

  Vector3 slope;
  Matrix3 divergence;
  for (int d = 0; d < 3; ++d)
    {
      slope[d] = wide_slope(theta[d]);
      for (int c = 0; c < 3; ++c)
        divergence[c][d] =
          along[d].derivative *
          (c == d ? along[(d + 1) % 3].mass * along[(d + 2) % 3].mass :
                    1 + shear_sharpening * along[d].stiffness);
    }

  Matrix3 K;
  for (int a = 0; a < 3; ++a)
    {
      Matrix3 L;
      L[a] = slope;
      for (int d = 0; d < 3; ++d)
        L[d][d] -= slope[a] / 3;
      const Matrix3 stress = L * C + C * transpose(L);
      for (int c = 0; c < 3; ++c)
        K[c][a] = divergence[c] * stress[c];
    }

  const Matrix3 response =
    BulkWave(along[0], along[1], along[2], {0, grad_div}).mobility * K;
  LAPACKFullMatrix<double> matrix(3, 3);
  for (int n = 0; n < 9; ++n)
    matrix(n / 3, n % 3) = -response[n / 3][n % 3];
  matrix.compute_eigenvalues();
  return std::max({matrix.eigenvalue(0).real(),
                   matrix.eigenvalue(1).real(),
                   matrix.eigenvalue(2).real()});
}

/** The filter's rate over the least that stops every wave, in Oldroyd-B fluid
 * with a viscosity and a relaxation time of 1. */
inline double
checkerboard_margin(const double wi, const double solvent)
{
  constexpr double grad_div = 10;
  constexpr int    n_phases = 16;

  Parameters::Fluid fluid;
  fluid.model = "Oldroyd-B";
  fluid.modes.resize(1);
  fluid.modes[0].relaxation_time = 1;
  fluid.modes[0].viscosity       = 1 - solvent;

  const Symmetric C = {1 + 2 * wi * wi, 1, 1, 0, wi, 0};
  const Matrix3   whole({{C.xx, 0, C.xz}, {0, C.yy, 0}, {C.xz, 0, C.zz}});

  double needed = 0;
  for (int n = 0; n < 2 * n_phases * n_phases * n_phases; ++n)
    {
      const Vector3 theta =
        pi / n_phases *
        Vector3({n % n_phases + 0.5,
                 n / n_phases % n_phases + 0.5,
                 int(n / n_phases / n_phases) - n_phases + 0.5});
      const double growth = (1 - solvent) / solvent *
                              elastic_growth(theta, whole, grad_div / solvent) -
                            1;
      needed = std::max(needed, growth / checkerboard_symbol(theta));
    }
  const double rate =
    checkerboard_rate(create_modes(fluid, {}), {C}, solvent, grad_div);
  return needed > 0 ? rate / needed : unlimited;
}

inline void
test_checkerboard_rate()
{
  double least = unlimited;
  for (const double solvent : {0.5, 0.25, 0.125, 0.03, 0.01, 1e-4})
    for (const double wi : {1., 1.5, 2., 3., 10.})
      least = std::min(least, checkerboard_margin(wi, solvent));
  check("the checkerboard filter stops every wave in shear", least >= 1);
  check("and four fifths of its rate would not", 0.8 * least < 1);
}
