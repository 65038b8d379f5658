#pragma once

// The models' relaxation and stress, against their definitions.

#include <oldroyd_spheres/base/exponential.h>
#include <oldroyd_spheres/polymer/models.h>
#include <oldroyd_spheres/polymer/stretching.h>

#include "tools.h"

inline Matrix3
full(const Symmetric &s)
{
  return Matrix3({{s.xx, s.xy, s.xz}, {s.xy, s.yy, s.yz}, {s.xz, s.yz, s.zz}});
}

/** With random axes, and eigenvalues between two powers of ten. */
inline Symmetric
random_conformation(Random &random, const double low, const double high)
{
  const Vector3 a = random.vector(), b = cross_product_3d(a, random.vector());
  Matrix3       C;
  for (const Vector3 &axis : {a, b, cross_product_3d(a, b)})
    C += std::pow(10, random.between(low, high)) * outer_product(axis, axis) /
         axis.norm_square();
  return {C[0][0], C[1][1], C[2][2], C[0][1], C[0][2], C[1][2]};
}

/** By the pivots of Gauss's elimination. */
inline bool
is_positive_definite(Matrix3 C)
{
  for (unsigned int i = 0; i < 3; ++i)
    {
      if (!std::isfinite(C[i][i]) || C[i][i] <= 0)
        return false;
      C -= outer_product(C[i], C[i]) / C[i][i];
    }
  return true;
}

/** A model of the program, beside the equations that define it. */
class ModelCase
{
public:
  ModelCase(const std::string &name, const std::string &key, const double value)
    : name(name)
    , constant(value)
  {
    Parameters::Fluid fluid;
    fluid.model          = name;
    fluid.constants[key] = value;
    model                = create_model(fluid, {});
  }

  Matrix3
  defined_stress(const Matrix3 &C) const
  {
    const double f =
      name == "FENE-P" ? (constant - 3) / (constant - trace(C)) : 1;
    return f * C - full(OldroydSpheres::identity);
  }

  /** -R(C) */
  Matrix3
  operator()(const Matrix3 &C) const
  {
    const Matrix3 X = defined_stress(C);
    if (name == "Giesekus")
      return -(X + constant * X * X);
    return name == "PTT" ? -std::exp(constant * trace(X)) * X : -X;
  }

  Matrix3
  relaxed(const Symmetric &start, const double time, const int n_steps) const
  {
    BatchTensors  storage;
    const Tensors C = storage;
    C.set(0, start);
    for (int n = 0; n < n_steps; ++n)
      model->relax(C, 1, Interval(time / n_steps));
    return full(C[0]);
  }

  Matrix3
  stress(const Symmetric &value) const
  {
    BatchTensors  in, out;
    const Tensors C = in, tau = out;
    C.set(0, value);
    model->stress(C, 1, tau);
    return full(tau[0]);
  }

  const std::string name;
  const double      constant;

private:
  std::unique_ptr<ConstitutiveModel> model;
};

inline void
test_accuracy(const ModelCase &model, const bool is_exact)
{
  Random random(31);
  double stress = 0, coarse = 0, fine = 0;
  for (unsigned int trial = 0; trial < 10; ++trial)
    {
      const Symmetric C     = random_conformation(random, -1, 1.2);
      const Matrix3   exact = runge_kutta(model, full(C), 1., 2000);
      stress += (model.stress(C) - model.defined_stress(full(C))).norm();
      coarse += (model.relaxed(C, 1, 64) - exact).norm() / exact.norm() / 10;
      fine += (model.relaxed(C, 1, 128) - exact).norm() / exact.norm() / 10;
    }

  check_error(model.name + " stress", stress, 1e-12);
  const std::string what = model.name + " relaxation against Runge-Kutta";
  if (is_exact)
    check_error(what, coarse, 1e-10);
  else
    check_second_order(what, 64, coarse, fine);
}

/** Stretching may hand over any C, even one past FENE-P's bound. */
inline void
test_any_step(const ModelCase &model)
{
  Random random(32);
  bool   is_positive = true, is_bounded = true;
  for (unsigned int trial = 0; trial < 20000; ++trial)
    {
      const Symmetric start = random_conformation(random, -3, 4);
      const double    step  = std::pow(10, random.between(-8, 8));
      const Matrix3   C     = model.relaxed(start, step, 1);
      is_positive           = is_positive && is_positive_definite(C);
      is_bounded            = is_bounded && trace(C) < model.constant;
    }

  std::ostringstream what;
  what << model.name << " with the constant " << model.constant
       << ", steps from 1e-8 to 1e8: ";
  check(what.str() + "C is positive definite", is_positive);
  if (model.name == "FENE-P")
    check(what.str() + "tr C is below L^2", is_bounded);
}

inline void
test_exponential()
{
  Random random(33);
  double error = 0;
  for (unsigned int trial = 0; trial < 20000; ++trial)
    {
      const double x =
        random.between(-7, 7) * std::pow(10, random.between(-6, 2));
      error = std::max(error, std::abs(exponential(x) / std::exp(x) - 1));
    }
  check_error("the exponential against the library's", error, 1e-15);
  check("it keeps a NaN", std::isnan(exponential(std::nan(""))));
}

inline void
test_models()
{
  test_exponential();
  test_accuracy({"Oldroyd-B", "", 0}, true);
  test_accuracy({"Giesekus", "Mobility factor", 0.3}, true);
  test_accuracy({"FENE-P", "Extensibility", 50}, false);
  test_accuracy({"PTT", "PTT epsilon", 0.1}, false);

  test_any_step({"Oldroyd-B", "", 0});
  for (const double value : {0.2, 1.})
    {
      test_any_step({"Giesekus", "Mobility factor", value});
      test_any_step({"PTT", "PTT epsilon", value});
    }
  for (const double value : {3.5, 100.})
    test_any_step({"FENE-P", "Extensibility", value});
}
