#pragma once

#include <oldroyd_spheres/base/vectorize.h>
#include <oldroyd_spheres/polymer/symmetric.h>

#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <type_traits>

namespace OldroydSpheres
{
  /** A stretch of time during which the polymer relaxes. */
  struct Interval
  {
    explicit Interval(const double length)
      : length(length)
      , decay(std::exp(-length))
    {
    }

    double length; ///< In relaxation times.
    double decay;  ///< exp(-length)
  };

  /** The trace of C that a model of finite stretch can never reach. */
  struct TraceLimit
  {
    double      trace;
    std::string key; ///< The one in Fluid that raises it.
  };

  namespace internal
  {
    /** Tensors at consecutive nodes, with an array for each component. */
    template <typename Number>
    struct TensorsAt
    {
      Symmetric
      operator[](const int i) const
      {
        return {c[0][i], c[1][i], c[2][i], c[3][i], c[4][i], c[5][i]};
      }

      void
      set(const int i, const Symmetric &value) const
      {
        c[0][i] = value.xx;
        c[1][i] = value.yy;
        c[2][i] = value.zz;
        c[3][i] = value.xy;
        c[4][i] = value.xz;
        c[5][i] = value.yz;
      }

      std::array<Number *, 6> c;
    };

    using Tensors = TensorsAt<double>;


    /** A model, applied to many nodes for each virtual call. */
    class ConstitutiveModel
    {
    public:
      virtual ~ConstitutiveModel() = default;

      virtual void
      relax(Tensors C, int n, Interval interval) const = 0;

      /** The same with each node's yield stress times its @p share, if the
       * model has one. */
      virtual void
      relax_weakened(const Tensors  C,
                     const int      n,
                     const Interval interval,
                     const double * /* share */) const
      {
        relax(C, n, interval);
      }

      virtual void
      stress(Tensors C, int n, Tensors result) const = 0;

      virtual std::optional<TraceLimit>
      trace_limit() const = 0;
    };

    template <typename Model, typename = TraceLimit>
    inline constexpr bool has_trace_limit = false;

    template <typename Model>
    inline constexpr bool
      has_trace_limit<Model, decltype(std::declval<Model>().trace_limit())> =
        true;

    /** Makes the loops for a Model as extensions.h describes it. */
    template <typename Model>
    class ModelLoops : public ConstitutiveModel
    {
    public:
      explicit ModelLoops(const Model &model)
        : model(model)
      {
      }

      [[gnu::flatten]] void
      relax(const Tensors  C,
            const int      n,
            const Interval interval) const override
      {
        const Model local = model;
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          C.set(i, local.relax(C[i], interval));
      }

      [[gnu::flatten]] void
      stress(const Tensors C, const int n, const Tensors result) const override
      {
        const Model local = model;
        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          result.set(i, local.stress(C[i]));
      }

      std::optional<TraceLimit>
      trace_limit() const override
      {
        if constexpr (has_trace_limit<Model>)
          return model.trace_limit();
        else
          return std::nullopt;
      }

    private:
      Model model;
    };
  } // namespace internal
} // namespace OldroydSpheres
