#pragma once

// The high-order scheme in time: its stretching, and its stability.

#include <oldroyd_spheres/polymer/models.h>
#include <oldroyd_spheres/polymer/path_stretching.h>
#include <oldroyd_spheres/polymer/velocity_extrapolation.h>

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
    BatchGradients gradient;
    const auto     gradient_after = [&](const int n) -> BatchGradients     &{
      for (int i = 0; i < 3; ++i)
        for (int j = 0; j < 3; ++j)
          gradient[i][j][0] = first[i][j] + change[i][j] * n / n_steps;
      return gradient;
    };

    BatchTensors  storage;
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

/** A strain of a thousand in each of the finest parts cannot be followed. */
inline void
test_stretch_that_does_not_converge()
{
  Parameters::Fluid fluid;
  fluid.model                        = "Giesekus";
  fluid.constants["Mobility factor"] = 0.3;
  const auto model                   = create_model(fluid, {});

  const auto fails_at = [&](const double rate) {
    return !shear_corrections(
      *model, 1, 1, {{OldroydSpheres::identity, rate, rate}});
  };
  check("a step of a strain of 10 converges", !fails_at(10));
  check("one of ten million fails", fails_at(1e7));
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
  BatchGradients gradient = {};
  BatchTensors   storage;
  const Tensors  C = storage;
  for (int i = 0; i < 4; ++i)
    {
      gradient[0][2][i] = 1 + i;
      C.set(i, OldroydSpheres::identity);
    }
  double longest = 0;
  for (int n = 0; n < 100; ++n)
    {
      const auto corrections =
        shear_corrections(*model, lambda, step, {{C[0], 1, 1}}).value();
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
 * The factor by which a single wave grows in a step of size one. It feels the
 * share @p felt of the polymer's stiffness, and it is short by the given share.
 */
inline double
growth_of_wave(const Parameters::Fluid   &fluid,
               const std::vector<double> &stiffnesses,
               const double               felt,
               const double               shortness,
               const bool                 has_short_waves)
{
  const VelocityExtrapolation extrapolation(
    {0, 1, 1}, fluid, stiffnesses, has_short_waves);
  const double added = extrapolation.added.value, b = extrapolation.added.trend,
               instant   = instant_viscosity(fluid, 1);
  const double taken_off = added - shortness * extrapolation.added.withheld;

  // The state is each mode's stress, u and the earlier u. Start from each.
  const unsigned int       n = fluid.modes.size();
  LAPACKFullMatrix<double> step(n + 2);
  for (unsigned int j = 0; j < n + 2; ++j)
    {
      const double u = j == n, change = u - (j == n + 1);
      const double start = u + extrapolation.start_trend * change,
                   end   = u + b * change;
      double force       = (taken_off + felt * instant) * end;
      for (unsigned int m = 0; m < n; ++m)
        {
          const double lambda    = fluid.modes[m].relaxation_time,
                       viscosity = fluid.modes[m].viscosity;
          const RelaxationWeights weights(1 / lambda);

          // What stretching adds to the stiffness at rest acts in full.
          const double polymer =
            felt * (viscosity + BothSidesDiffusion::margin *
                                  (stiffnesses[m] * lambda - 2 * viscosity));
          step(m, j) = weights.decay * (j == m) +
                       polymer * (weights.start * start + weights.end * end);
          force -= step(m, j);
        }
      step(n, j)     = force / (fluid.solvent_viscosity + instant + added);
      step(n + 1, j) = u;
    }
  step.compute_eigenvalues();

  double growth = 0;
  for (unsigned int i = 0; i < n + 2; ++i)
    growth = std::max(growth, std::abs(step.eigenvalue(i)));
  return growth;
}

inline void
test_extrapolation_is_stable(const bool has_short_waves)
{
  Random     random(12);
  const auto decades = [&](const double low, const double high) {
    return std::pow(10, random.between(low, high));
  };

  double largest = 0;
  for (int trial = 0; trial < 20000; ++trial)
    {
      Parameters::Fluid fluid;
      fluid.solvent_viscosity = decades(-3, 0);
      std::vector<double> stiffnesses;
      for (int m = 0; m <= trial % 4; ++m)
        {
          const double lambda = decades(-2, 3), viscosity = decades(-2, 0);
          fluid.modes.push_back({lambda, viscosity});
          stiffnesses.push_back(viscosity / lambda * (2 + decades(-3, 3)));
        }
      largest = std::max(largest,
                         growth_of_wave(fluid,
                                        stiffnesses,
                                        random.between(0, 1),
                                        random.between(0, 1),
                                        has_short_waves));
    }
  print_measured("largest growth of a wave", largest);
  check(std::string(
          "no wave grows, for up to four modes and a solvent from 0.001, ") +
          (has_short_waves ? "without" : "with") + " grad-div",
        largest < 1);
}
