#pragma once

#include <deal.II/base/aligned_vector.h>

#include <fftw3.h>

#include <complex>
#include <memory>

namespace OldroydSpheres::internal
{
  /** FFTW's functions for a precision. */
  template <typename Number>
  struct Fftw;

  template <>
  struct Fftw<double>
  {
    using Complex                   = fftw_complex;
    using Plan                      = fftw_plan_s;
    static constexpr auto make_plan = fftw_plan_many_dft;
    static constexpr auto execute   = fftw_execute_dft;
    static constexpr auto destroy   = fftw_destroy_plan;
  };

  template <>
  struct Fftw<float>
  {
    using Complex                   = fftwf_complex;
    using Plan                      = fftwf_plan_s;
    static constexpr auto make_plan = fftwf_plan_many_dft;
    static constexpr auto execute   = fftwf_execute_dft;
    static constexpr auto destroy   = fftwf_destroy_plan;
  };

  /** Complex numbers as FFTW and the vectorizer like them: two reals each. */
  template <typename Number>
  using Interleaved = dealii::AlignedVector<Number>;

  /** How lines lie in memory. */
  enum class Lines
  {
    consecutive,
    interwoven ///< All first values, then all second ones, and so on.
  };

  /** Several complex transforms of equal length. */
  template <typename Number>
  class LineTransform
  {
  public:
    /** @p sign is FFTW_FORWARD or FFTW_BACKWARD. */
    LineTransform(const int   length,
                  const int   n_lines,
                  const int   sign,
                  const Lines lines = Lines::consecutive)
      : plan(nullptr, Fftw<Number>::destroy)
    {
      const int stride   = lines == Lines::consecutive ? 1 : n_lines;
      const int distance = lines == Lines::consecutive ? length : 1;

      // Measured plans would differ between runs, and their round-off too.
      Interleaved<Number> in(2 * length * n_lines), out(in.size());
      plan.reset(Fftw<Number>::make_plan(1,
                                         &length,
                                         n_lines,
                                         as_complex(in.data()),
                                         nullptr,
                                         stride,
                                         distance,
                                         as_complex(out.data()),
                                         nullptr,
                                         stride,
                                         distance,
                                         sign,
                                         FFTW_ESTIMATE));
    }

    /** The arrays must be distinct, and aligned to 16 bytes. */
    void
    operator()(Number *in, Number *out) const
    {
      Fftw<Number>::execute(plan.get(), as_complex(in), as_complex(out));
    }

  private:
    static auto
    as_complex(Number *values)
    {
      return reinterpret_cast<typename Fftw<Number>::Complex *>(values);
    }

    using Plan = typename Fftw<Number>::Plan;
    std::unique_ptr<Plan, void (*)(Plan *)> plan;
  };
} // namespace OldroydSpheres::internal
