#pragma once

/**
 * @file
 * The velocity of one wave along the walls, on one plane of nodes, and the
 * matrices that act on it. The grad-div term sees only the part of the
 * velocity that lies along the wave, so the part across it decouples.
 */

namespace OldroydSpheres::internal
{
  /** With u_z = i `normal`, all matrices are real. */
  template <typename Number>
  struct WaveVector
  {
    WaveVector
    operator+(const WaveVector &v) const
    {
      return {along + v.along, across + v.across, normal + v.normal};
    }

    WaveVector
    operator-(const WaveVector &v) const
    {
      return {along - v.along, across - v.across, normal - v.normal};
    }

    Number along, across, normal;
  };

  /** A 2 x 2 matrix for (along, normal), and a number for the part across. */
  template <typename Number>
  struct WaveBlock
  {
    WaveVector<Number>
    operator*(const WaveVector<Number> &v) const
    {
      return {aa * v.along + an * v.normal,
              across * v.across,
              na * v.along + nn * v.normal};
    }

    WaveBlock
    operator*(const WaveBlock &B) const
    {
      return {aa * B.aa + an * B.na,
              aa * B.an + an * B.nn,
              na * B.aa + nn * B.na,
              na * B.an + nn * B.nn,
              across * B.across};
    }

    WaveBlock
    transposed() const
    {
      return {aa, na, an, nn, across};
    }

    Number aa, an, na, nn, across;
  };

  /**
   * The viscous operator A of one wave is block tridiagonal across the gap:
   *
   *     E^T u_(k-1) + D u_k + E u_(k+1) = f_k.
   *
   * The Thomas algorithm solves that in one sweep up and one down.
   */
  template <typename Number>
  struct ViscousBlocks
  {
    /**
     * From the Laplacian's two entries and the grad-div term, which is
     * gamma (div u)^2 in each cell. Between the planes k and k + 1,
     *
     *     div u / i = mean (along_k + along_(k+1))
     *               + difference (normal_(k+1) - normal_k).
     */
    ViscousBlocks(const Number diagonal,
                  const Number off_diagonal,
                  const Number gamma,
                  const Number mean,
                  const Number difference)
    {
      const Number aa = gamma * mean * mean, an = gamma * mean * difference,
                   nn = gamma * difference * difference;
      D               = {diagonal + 2 * aa, 0, 0, diagonal + 2 * nn, diagonal};
      E = {off_diagonal + aa, an, -an, off_diagonal - nn, off_diagonal};
    }

    /** P_k = (D - E^T P_(k-1) E)^-1, the inverse of a pivot. P_0 is zero. */
    WaveBlock<Number>
    pivot(const WaveBlock<Number> &below) const
    {
      const WaveBlock<Number> fill = E.transposed() * (below * E);
      const Number aa = D.aa - fill.aa, an = -fill.an, nn = D.nn - fill.nn;
      const Number scale = 1 / (aa * nn - an * an);
      return {scale * nn,
              -scale * an,
              -scale * an,
              scale * aa,
              1 / (D.across - fill.across)};
    }

    /** v_k = P_k (f_k - E^T v_(k-1)) */
    WaveVector<Number>
    eliminate(const WaveBlock<Number>  &P,
              const WaveVector<Number> &f,
              const WaveVector<Number> &below) const
    {
      return P * (f - E.transposed() * below);
    }

    /** u_k = v_k - P_k E u_(k+1) */
    WaveVector<Number>
    substitute(const WaveBlock<Number>  &P,
               const WaveVector<Number> &v,
               const WaveVector<Number> &above) const
    {
      return v - P * (E * above);
    }

    WaveBlock<Number> D, E;
  };
} // namespace OldroydSpheres::internal
