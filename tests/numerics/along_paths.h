#pragma once

// The high-order scheme in time: its stretching, and its stability.

#include <oldroyd_spheres/polymer/forecast.h>
#include <oldroyd_spheres/polymer/models.h>
#include <oldroyd_spheres/polymer/path_stretching.h>

#include <deal.II/lac/lapack_full_matrix.h>

#include "tools.h"

/** Oldroyd-B under a gradient that changes linearly, against Runge-Kutta. */
inline void
test_path_stretching()
{
  Random  random(11);
  Matrix3 first, change;
  for (int i = 0; i < 3; ++i)
    {
      first[i]  = random.vector();
      change[i] = random.vector();
    }

  Parameters::Fluid fluid;
  fluid.model         = "Oldroyd-B";
  const auto   model  = create_model(fluid, {});
  const double lambda = 0.7;

  const Matrix3 unit({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  Matrix3       exact = unit;
  for (int n = 0; n < 4000; ++n)
    {
      const Matrix3 L = first + (n + 0.5) / 4000 * change;
      exact           = runge_kutta(
        [&](const Matrix3 &C) -> Matrix3 {
          return L * C + C * transpose(L) - (C - unit) / lambda;
        },
        exact,
        1. / 4000,
        1);
    }

  const auto error_with = [&](const int n_steps) {
    RunGradients gradient;
    const auto   gradient_after = [&](const int n) -> RunGradients   &{
      for (int i = 0; i < 3; ++i)
        for (int j = 0; j < 3; ++j)
          gradient[i][j][0] = first[i][j] + change[i][j] * n / n_steps;
      return gradient;
    };

    RunTensors    storage;
    const Tensors C = storage;
    C.set(0, OldroydSpheres::identity);
    const PathStretching stretching(*model, lambda, 1. / n_steps);
    for (int n = 0; n < n_steps; ++n)
      {
        stretching.depart(gradient_after(n), C, 1);
        stretching.arrive(gradient_after(n + 1), C, 1);
      }
    const auto [xx, yy, zz, xy, xz, yz] = C[0];
    return (Matrix3({{xx, xy, xz}, {xy, yy, yz}, {xz, yz, zz}}) - exact).norm();
  };
  check_second_order(
    "stretching along a path", 20, error_with(20), error_with(40));
}

/** Nodes that are strained faster than their plane, over long steps. */
inline void
test_correction_keeps_the_extension()
{
  Parameters::Fluid fluid;
  fluid.model                      = "FENE-P";
  fluid.constants["Extensibility"] = 10;
  const auto           model       = create_model(fluid, {});
  const double         lambda = 200, step = 0.2;
  const PathStretching stretching(*model, lambda, step);

  // Node 0 has the plane's shear rate.
  RunGradients  gradient = {};
  RunTensors    storage;
  const Tensors C = storage;
  for (int i = 0; i < 4; ++i)
    {
      gradient[0][2][i] = 1 + i;
      C.set(i, OldroydSpheres::identity);
    }
  double longest = 0;
  for (int n = 0; n < 100; ++n)
    {
      const auto corrections =
        shear_corrections(*model, lambda, step, {{C[0], 1, 1}});
      stretching.depart(gradient, C, 4);
      stretching.arrive(gradient, C, 4);
      corrections.at(0).apply(C, 4);
      for (int i = 0; i < 4; ++i)
        longest = std::max(longest, OldroydSpheres::trace(C[i]));
    }
  check("a plane's correction leaves FENE-P short of its extension",
        longest > 9.9 && longest < 10);
}

/**
 * The factor by which a single wave grows in a step. The polymer has the
 * viscosity @p polymer for it, and it is short by the given share.
 */
inline double
growth_of_wave(const Forecast          &forecast,
               const double             solvent,
               const double             polymer,
               const double             shortness,
               const RelaxationWeights &weights)
{
  const double added = forecast.added.value, b = forecast.added.trend;
  const double taken_off = added - shortness * forecast.short_wave_viscosity;

  // The state is (stress, u, earlier u). Start from each of the three.
  LAPACKFullMatrix<double> step(3);
  for (int j = 0; j < 3; ++j)
    {
      const double tau = j == 0, u = j == 1, change = u - (j == 2);
      step(0, j) =
        weights.decay * tau +
        polymer * (weights.start * (u + forecast.start_trend * change) +
                   weights.end * (u + b * change));
      step(1, j) =
        (taken_off * (u + b * change) - step(0, j)) / (solvent + added);
      step(2, j) = u;
    }
  step.compute_eigenvalues();
  return std::max({std::abs(step.eigenvalue(0)),
                   std::abs(step.eigenvalue(1)),
                   std::abs(step.eigenvalue(2))});
}

inline void
test_forecast_is_stable()
{
  Random     random(12);
  const auto decades = [&](const double low, const double high) {
    return std::pow(10, random.between(low, high));
  };

  double largest = 0;
  for (int trial = 0; trial < 20000; ++trial)
    {
      Parameters::Fluid fluid;
      fluid.relaxation_time   = 1;
      fluid.solvent_viscosity = decades(-3, -0.01);
      fluid.polymer_viscosity = 1 - fluid.solvent_viscosity;

      const double size = decades(-3, 2), stiffness = decades(-0.5, 3);
      largest = std::max(
        largest,
        growth_of_wave({{0, size, size}, fluid, stiffness},
                       fluid.solvent_viscosity,
                       random.between(0, AddedViscosity::margin) * stiffness,
                       random.between(0, 1),
                       RelaxationWeights(size)));
    }
  check("no wave grows under the forecast, for solvent fractions from 0.001",
        largest < 1);
}
