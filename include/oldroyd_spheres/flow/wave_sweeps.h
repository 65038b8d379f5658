#pragma once

#include <oldroyd_spheres/discretization/symbols.h>
#include <oldroyd_spheres/flow/fftw.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * The Thomas algorithm of ViscousBlocks for all waves of a column side by
   * side, with the divergence B and its transpose. One sweep up serves both of
   *
   *     d = -B A^-1 f      and      u = A^-1 (f + B^T p).
   *
   * The functions are in the order of their use. The real and imaginary parts
   * of a wave obey the same real equations.
   */
  template <typename Number>
  class WaveSweeps
  {
  public:
    /** What all columns use in turn. A plane has four aliases of `block`
     * numbers. */
    class Workspace
    {
    public:
      Workspace(int nz, int block);

      /** One part of a WaveVector. It is zero on the walls. */
      Number *
      velocity(const int k, const int part = 0)
      {
        return velocities.data() + std::size_t(3 * k + part) * width;
      }

      /** There is a level of zeros past each wall. */
      Number *
      pressure(const int K)
      {
        return pressures.data() + std::size_t(K + 1) * block;
      }

    private:
      friend WaveSweeps;

      Number *
      pivots(const int k)
      {
        return all_pivots.data() + std::size_t(4 * k) * width;
      }

      int                 nz, block, width;
      Interleaved<Number> velocities, all_pivots, pressures;

      /** The one plane that a sweep needs, if it must not change the
       * velocities. */
      Interleaved<Number> passing;
    };

    WaveSweeps() = default;

    WaveSweeps(const std::vector<PlaneWave> &waves,
               const StokesCoefficients     &stokes);

    /** For each plane from the lowest up. The velocity holds its f_x and f_y.
     */
    void
    eliminate_force(int k, const Number *f_z, Workspace &work) const;

    /** Set the pressure to d, for the caller to turn into p. */
    void
    find_divergence(Workspace &work) const;

    void
    eliminate_gradient(Workspace &work) const;

    /** For each plane from the highest down. */
    void
    substitute(int k, Workspace &work) const;

    /** u_x, u_y or u_z on a plane. */
    void
    get_component(int component, int k, Workspace &work, Number *result) const;

  private:
    /** The members of PlaneWave, which each have a row in the `table`. */
    enum Row
    {
      diagonal,
      off_diagonal,
      mean,
      difference,
      cosine,
      sine,
      b_along,
      b_across,
      b_normal,
      n_rows
    };

    struct Lookup;

    int                 width = 0;
    Number              gamma = 0;
    std::vector<Number> table;
  };
} // namespace OldroydSpheres::internal
