#include <oldroyd_spheres/coupling/greens_table.h>
#include <oldroyd_spheres/discretization/symbols.h>

#include <fftw3.h>

#include <bitset>
#include <complex>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * The velocity's amplitude in one wave, for a unit force at a node of the
     * given parity: u = A^-1 (f - b S^-1 sum of b . A^-1 f over the aliases).
     * Phases count from the source, so an alias only changes the sign of f.
     */
    Matrix3
    amplitude(const std::vector<Symbols> &symbols,
              const NodeIndex            &wave_number,
              const unsigned int          parity,
              const StokesCoefficients   &stokes)
    {
      const int  n        = symbols.size();
      const auto alias_of = [&](const unsigned int alias) {
        const auto along = [&](const int d) {
          return symbols[(wave_number[d] + (alias >> d & 1) * n / 2) % n];
        };
        return BulkWave(along(0), along(1), along(2), stokes);
      };

      double  S = 0;
      Vector3 divergence;
      for (unsigned int alias = 0; alias < 8; ++alias)
        {
          const BulkWave wave = alias_of(alias);
          const bool is_odd   = std::bitset<3>(alias & parity).count() % 2 == 1;
          S += wave.schur_term;
          divergence += (is_odd ? -1 : 1) * wave.response;
        }

      // The mean flow is free. This value makes up for the drag of the periodic
      // images (Hasimoto 1959).
      const BulkWave wave = alias_of(0);
      const double   of_images =
        wave_number == NodeIndex{} ? 6 * pi / (2.837 * n * n) : 0;
      const Matrix3 free = of_images > 0 ?
                             unit_matrix() / (stokes.mass + of_images) :
                             wave.mobility;
      return S * (1 + stokes.mass) > 1e-12 ?
               free - outer_product(wave.response, divergence) / S :
               free;
    }

    /**
     * Along one axis, the source's two nodes of one parity lie at six distances
     * from the target's four nodes. This is how the stencils weigh those.
     */
    struct Overlap
    {
      Overlap(const PointStencil &target,
              const PointStencil &source,
              const int           d,
              const int           parity)
      {
        const int s = (source.first[d] + parity) & 1;
        nearest     = target.first[d] - (source.first[d] + s + 2);
        for (int t = 0; t < 4; ++t)
          {
            weights[t] +=
              float(target.weights[d][t] * source.weights[d][s + 2]);
            weights[t + 2] +=
              float(target.weights[d][t] * source.weights[d][s]);
          }
      }

      int                  nearest;
      std::array<float, 6> weights = {};
    };
  } // namespace


  GreensTable::GreensTable(const int reach, const StokesCoefficients &stokes)
    : reach(reach)
    , values(index(8, 0, 0, 0))
  {
    const int            n = 8 * (reach / 3 + 1), half = n / 2 + 1;
    std::vector<Symbols> symbols;
    symbols.reserve(n);
    for (int i = 0; i < n; ++i)
      symbols.emplace_back(2 * pi * i / n);

    std::vector<std::complex<double>> waves(9UL * n * n * half);
    std::vector<double>               field(9UL * n * n * n);
    const std::array<int, 3>          shape = {n, n, n};

    // Nine interleaved transforms.
    fftw_plan plan =
      fftw_plan_many_dft_c2r(3,
                             shape.data(),
                             9,
                             reinterpret_cast<fftw_complex *>(waves.data()),
                             nullptr,
                             9,
                             1,
                             field.data(),
                             nullptr,
                             9,
                             1,
                             FFTW_ESTIMATE);

    for (int parity = 0; parity < 8; ++parity)
      {
        for (int w = 0; w < n * n * half; ++w)
          {
            const Matrix3 u = amplitude(
              symbols, {w % half, w / half % n, w / half / n}, parity, stokes);
            for (unsigned int c = 0; c < 9; ++c)
              waves[9UL * w + c] = u[c / 3][c % 3] / (double(n) * n * n);
          }
        fftw_execute(plan);

        for (int z = -reach; z <= reach; ++z)
          for (int y = -reach; y <= reach; ++y)
            for (int x = -reach; x <= reach; ++x)
              std::copy_n(&field[9UL * (((z + n) % n * n + (y + n) % n) * n +
                                        (x + n) % n)],
                          9,
                          &values[index(parity, x, y, z)]);
      }
    fftw_destroy_plan(plan);
  }


  std::size_t
  GreensTable::index(const int parity,
                     const int dx,
                     const int dy,
                     const int dz) const
  {
    const std::size_t n = 2 * reach + 1;
    return 9 * (((parity * n + dz + reach) * n + dy + reach) * n + dx + reach);
  }


  const float *
  GreensTable::row(const NodeIndex &target, const NodeIndex &source) const
  {
    const auto [i, j, k] = source;
    const auto [x, y, z] = target;
    return &values[index(
      (i & 1) + 2 * (j & 1) + 4 * (k & 1), x - i, y - j, z - k)];
  }


  GreensTable::Block
  GreensTable::from_node(const PointStencil &target,
                         const NodeIndex    &source) const
  {
    Block block = {};
    if (target.width == 1)
      {
        std::copy_n(row(target.first, source), 9, block.begin());
        return block;
      }

    const auto [x, y, z]      = target.first;
    std::array<float, 36> sum = {};
    for (int k = 0; k < 4; ++k)
      for (int j = 0; j < 4; ++j)
        {
          const auto   w = float(target.weights[2][k] * target.weights[1][j]);
          const float *G = row({x, y + j, z + k}, source);
#pragma omp simd
          for (unsigned int c = 0; c < 36; ++c)
            sum[c] += w * G[c];
        }
    for (int i = 0; i < 4; ++i)
      for (int c = 0; c < 9; ++c)
        block[c] += float(target.weights[0][i]) * sum[9 * i + c];
    return block;
  }


  GreensTable::Block
  GreensTable::between_surface_points(const PointStencil &target,
                                      const PointStencil &source) const
  {
    Block block = {};

    for (int parity = 0; parity < 8; ++parity)
      {
        const Overlap x(target, source, 0, parity & 1),
          y(target, source, 1, parity >> 1 & 1),
          z(target, source, 2, parity >> 2);

        // Sum over y and z first, as rows along x are contiguous. Their 54
        // numbers are rounded up to whole SIMD registers.
        std::array<float, 56> sum = {};
        for (int k = 0; k < 6; ++k)
          for (int j = 0; j < 6; ++j)
            {
              const float  w = z.weights[k] * y.weights[j];
              const float *G =
                &values[index(parity, x.nearest, y.nearest + j, z.nearest + k)];
              for (unsigned int c = 0; c < sum.size(); ++c)
                sum[c] += w * G[c];
            }
        for (int i = 0; i < 6; ++i)
          for (int c = 0; c < 9; ++c)
            block[c] += x.weights[i] * sum[9 * i + c];
      }
    return block;
  }


  GreensTable::Block
  GreensTable::between(const PointStencil &target,
                       const PointStencil &source) const
  {
    if (source.width == 1)
      return from_node(target, source.first);
    if (target.width > 1)
      return between_surface_points(target, source);

    // By reciprocity, as a source with a single parity is far cheaper.
    const Block G = from_node(source, target.first);
    return {G[0], G[3], G[6], G[1], G[4], G[7], G[2], G[5], G[8]};
  }


  dealii::TransposeTable<float>
  GreensTable::mobility_matrix(const std::vector<PointStencil> &points) const
  {
    dealii::TransposeTable<float> G(3 * points.size(), 3 * points.size());
    for (unsigned int q = 0; q < points.size(); ++q)
      for (unsigned int p = q; p < points.size(); ++p)
        {
          const Block block = between(points[p], points[q]);
          for (unsigned int c = 0; c < 9; ++c)
            G(3 * p + c / 3, 3 * q + c % 3) = block[c];
        }
    return G;
  }
} // namespace OldroydSpheres::internal
