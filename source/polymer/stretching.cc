#include <oldroyd_spheres/polymer/deformation.h>
#include <oldroyd_spheres/polymer/stretching.h>

#include <limits>

namespace OldroydSpheres::internal
{
  Stretching::Stretching(const Mode &mode, const TimeStep &step)
    : model(*mode.model)
    , step_size(step.size)
  {
    // Up to here, one deformation overstates N1 by at most 0.5%.
    constexpr double longest_x = 0.25;

    const double x = step.size / mode.relaxation_time;
    if (step.is_second_order && x > longest_x)
      long_step.emplace(model, mode.relaxation_time, step.size);
    else if (step.is_second_order)
      {
        // The parts are nearly halves. They are chosen so that a slow flow gets
        // the exact viscosity however long the step is.
        after  = Interval(-std::log1p(-RelaxationWeights(x).end));
        before = Interval(x - after.length);
      }
    else if (mode.is_oldroyd_b)
      {
        damping = x / 2;
        source  = x;
      }
    else
      after = Interval(x);
  }


  [[gnu::flatten]] void
  Stretching::deform(const BatchGradients &gradient,
                     const Tensors         C,
                     const int             n) const
  {
    const BatchGradients &L = gradient;
    const double          d = 1 + damping, dt = step_size, added = source;
    OLDROYD_SPHERES_INDEPENDENT
    for (int i = 0; i < n; ++i)
      {
        // The columns of (1 + damping) I - step L. Their cross products are the
        // rows of its inverse F, times the determinant.
        const Row a = {d - dt * L[0][0][i], -dt * L[1][0][i], -dt * L[2][0][i]};
        const Row b = {-dt * L[0][1][i], d - dt * L[1][1][i], -dt * L[2][1][i]};
        const Row c = {-dt * L[0][2][i], -dt * L[1][2][i], d - dt * L[2][2][i]};
        const Row x = cross(b, c), y = cross(c, a), z = cross(a, b);

        const double determinant = dot(a, x);
        const double divisor     = determinant > 0 ?
                                     determinant :
                                     std::numeric_limits<double>::quiet_NaN();

        C.set(i,
              1 / (divisor * determinant) * deformed(C[i], {x, y, z}) +
                Symmetric{added, added, added});
      }
  }


  void
  Stretching::apply(const BatchGradients &gradient,
                    const Tensors         C,
                    const int             n) const
  {
    if (long_step)
      {
        long_step->depart(gradient, C, n);
        long_step->arrive(gradient, C, n);
        return;
      }
    if (before.length > 0)
      model.relax(C, n, before);
    deform(gradient, C, n);
    if (after.length > 0)
      model.relax(C, n, after);
  }
} // namespace OldroydSpheres::internal
