#pragma once

#include <oldroyd_spheres/parameters/parameters.h>
#include <oldroyd_spheres/polymer/constitutive_model.h>

namespace OldroydSpheres::internal
{
  /** An elastic solid that yields: R = max(0, 1 - y / |X|) X, with X = C - I
   * and y the yield stress over the modulus. */
  struct Saramito
  {
    explicit Saramito(const Parameters::Fluid &fluid)
      : y(fluid.constants.at("Yield stress") * fluid.relaxation_time /
          fluid.polymer_viscosity)
    {
    }

    Symmetric
    stress(const Symmetric &C) const
    {
      return C - identity;
    }

    /** The exact solution: X keeps its direction, and |X| - y decays. */
    Symmetric
    relax(const Symmetric &C, const Interval &t) const
    {
      const Symmetric X = C - identity;
      return identity + (1 - (1 - t.decay) * yielded_share(X, y)) * X;
    }

    /** max(0, 1 - y / |X|), with von Mises's |X|^2 = X' : X' / 2 of the
     * deviator. */
    static double
    yielded_share(const Symmetric &X, const double y)
    {
      const double a = X.xx - X.yy, b = X.yy - X.zz, c = X.zz - X.xx;
      const double size  = std::sqrt((a * a + b * b + c * c) / 6 + X.xy * X.xy +
                                    X.xz * X.xz + X.yz * X.yz);
      const double least = y + std::numeric_limits<double>::min();
      return 1 - y / (size > least ? size : least);
    }

    double y;
  };

  /** Its loops, with a yield stress that may vary from node to node. */
  class SaramitoLoops : public ModelLoops<Saramito>
  {
  public:
    explicit SaramitoLoops(const Parameters::Fluid &fluid)
      : ModelLoops(Saramito(fluid))
      , whole(fluid)
    {
    }

    [[gnu::flatten]] void
    relax_weakened(const Tensors       C,
                   const int           n,
                   const Interval      interval,
                   const double *const share) const override
    {
      const Saramito local = whole;
      OLDROYD_SPHERES_INDEPENDENT
      for (int i = 0; i < n; ++i)
        {
          Saramito weakened = local;
          weakened.y *= share[i];
          C.set(i, weakened.relax(C[i], interval));
        }
    }

  private:
    Saramito whole;
  };
} // namespace OldroydSpheres::internal
