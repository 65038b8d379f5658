#include <oldroyd_spheres/contacts/lubrication_table.h>
#include <oldroyd_spheres/parameters/limits.h>

#include <deal.II/base/symmetric_tensor.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  using namespace dealii;
  using Law = ContactLaw;

  namespace
  {
    /** Express the six unknowns from @p first on by those at another origin. */
    void
    insert_shift(FullMatrix<double> &T,
                 const unsigned int  row,
                 const unsigned int  column,
                 const double        height)
    {
      const Matrix6 shift = shift_of_origin(Vector3({0, 0, height}));
      for (unsigned int i = 0; i < 6; ++i)
        for (unsigned int j = 0; j < 6; ++j)
          T(row + i, column + j) = shift[i][j];
    }

    /**
     * Reduce a resistance matrix to the relative motion. A pair is left free of
     * force and torque as a whole, which eliminates its common rigid motion.
     */
    ContactLaw
    reduce(const FullMatrix<double> &R,
           const double              first_radius,
           const double              second_radius,
           const double              gap)
    {
      const bool         is_pair = first_radius > 0;
      const unsigned int q       = R.m() - 6;

      // New unknowns: the common motion, if any, then q, then the strains.
      FullMatrix<double> T = IdentityMatrix(R.n());
      insert_shift(T, q, q, second_radius + (is_pair ? gap / 2 : gap));
      if (is_pair)
        insert_shift(T, 6, 0, first_radius + second_radius + gap);

      FullMatrix<double> square(R.n(), R.n()), M(R.n(), R.n());
      square.fill(R);
      M.triple_product(square, T, T, /* transpose the first T = */ true);

      for (unsigned int pivot = 0; pivot < q; ++pivot)
        for (unsigned int row = pivot + 1; row < R.m(); ++row)
          M.add_row(row, -M(row, pivot) / M(pivot, pivot), pivot);

      // The wall's shear u = (z, 0, 0) has half the strain of u = (z, 0, x).
      const unsigned int shear  = R.n() - 1;
      const double       factor = is_pair ? 1 : 2;

      ContactLaw law;
      auto      &c          = law.coefficients;
      c[Law::squeeze]       = M(q + 2, q + 2);
      c[Law::twist]         = M(q + 5, q + 5);
      c[Law::slide]         = (M(q, q) + M(q + 1, q + 1)) / 2;
      c[Law::roll]          = (M(q + 3, q + 3) + M(q + 4, q + 4)) / 2;
      c[Law::slide_roll]    = (M(q, q + 4) - M(q + 1, q + 3)) / 2;
      c[Law::squeeze_drive] = is_pair ? M(q + 2, shear - 1) : 0;
      c[Law::slide_drive]   = factor * M(q, shear);
      c[Law::roll_drive]    = factor * M(q + 4, shear);
      return law;
    }

    /** The block for (slide, roll times a length), whose units agree. */
    SymmetricTensor<2, 2>
    tangential_block(const Tensor<1, 8> &c, const double length)
    {
      return SymmetricTensor<2, 2>({c[Law::slide],
                                    c[Law::roll] / (length * length),
                                    c[Law::slide_roll] / length});
    }

    /** What must be added to the grid's law to obtain the exact one. */
    Tensor<1, 8>
    missing_part(const Tensor<1, 8> &exact,
                 const Tensor<1, 8> &grid,
                 const double        radius,
                 const bool          is_pair)
    {
      // Conjugate gradients need L >= 0, so a grid that resists too much in
      // some direction is left so. Only toward a wall is that excess large, and
      // kept.
      Tensor<1, 8> L = exact - grid;
      if (is_pair)
        L[Law::squeeze] = std::max(0., L[Law::squeeze]);
      L[Law::twist] = std::max(0., L[Law::twist]);

      SymmetricTensor<2, 2> block;
      for (const auto &[value, v] : eigenvectors(tangential_block(L, radius)))
        block += std::max(0., value) * symmetrize(outer_product(v, v));
      L[Law::slide]      = block[0][0];
      L[Law::roll]       = block[1][1] * radius * radius;
      L[Law::slide_roll] = block[0][1] * radius;

      // The drive then makes free bodies move exactly as theory says:
      // (R_grid + L)^-1 (d_grid + d) = R_exact^-1 d_exact.
      const Tensor<1, 8> total = grid + L;
      L[Law::squeeze_drive] =
        total[Law::squeeze] * exact[Law::squeeze_drive] / exact[Law::squeeze] -
        grid[Law::squeeze_drive];

      const Tensor<1, 2> drive =
        tangential_block(total, 1) *
        (invert(tangential_block(exact, 1)) *
         Tensor<1, 2>({exact[Law::slide_drive], exact[Law::roll_drive]}));
      L[Law::slide_drive] = drive[0] - grid[Law::slide_drive];
      L[Law::roll_drive]  = drive[1] - grid[Law::roll_drive];
      return L;
    }

    /** The polynomial through the points (x, y), at @p at. */
    Tensor<1, 8>
    interpolate(const std::vector<double>       &x,
                const std::vector<Tensor<1, 8>> &y,
                const double                     at)
    {
      Tensor<1, 8> sum;
      for (unsigned int i = 0; i < x.size(); ++i)
        {
          double weight = 1;
          for (unsigned int j = 0; j < x.size(); ++j)
            if (j != i)
              weight *= (at - x[j]) / (x[i] - x[j]);
          sum += weight * y[i];
        }
      return sum;
    }

    /** One over the inner two thirds of the range, then smoothly to zero. */
    double
    fade(const double gap, const double range)
    {
      const double x = std::clamp(3 * (1 - gap / range), 0., 1.);
      return x * x * (3 - 2 * x);
    }
  } // namespace


  Matrix6
  ContactLaw::resistance(const Vector3 &n) const
  {
    const auto &c = coefficients;
    Matrix6     L;
    for (unsigned int j = 0; j < 3; ++j)
      {
        Vector3 e;
        e[j]                 = 1;
        const Vector3 along  = n[j] * n;
        const Vector3 across = e - along;
        const Vector3 turned = cross_product_3d(n, e);

        L[j] = join(std::max(0., c[squeeze]) * along + c[slide] * across,
                    c[slide_roll] * turned);
        L[3 + j] =
          join(-c[slide_roll] * turned, c[twist] * along + c[roll] * across);
      }
    return L;
  }


  Vector6
  ContactLaw::drive(const Vector3 &n, const Matrix3 &strain) const
  {
    const auto   &c      = coefficients;
    const Vector3 along  = (n * strain * n) * n;
    const Vector3 across = strain * n - along;
    return join(c[squeeze_drive] * along + c[slide_drive] * across,
                c[roll_drive] * cross_product_3d(n, across));
  }


  ContactLaw
  ContactLaw::scaled(const double factor) const
  {
    constexpr std::array<int, 8> power_of_length = {1, 3, 1, 3, 2, 2, 2, 3};

    ContactLaw result = *this;
    for (unsigned int i = 0; i < power_of_length.size(); ++i)
      result.coefficients[i] *= std::pow(factor, power_of_length[i]);
    return result;
  }


  LubricationTable::LubricationTable(const double      first_radius,
                                     const double      second_radius,
                                     const double      range,
                                     const Resistance &exact,
                                     const Resistance &of_grid)
    : smallest_gap(limits::narrowest_gap * second_radius)
    , laws(200) // Neighboring gaps then differ by under a tenth.
  {
    const auto law_at = [&](const Resistance &R, const double gap) {
      return reduce(R(gap), first_radius, second_radius, gap).coefficients;
    };

    // The grid's law is costly but smooth, so Chebyshev points are enough.
    constexpr unsigned int    degree = 8;
    std::vector<double>       gaps;
    std::vector<Tensor<1, 8>> grid_laws;
    for (unsigned int i = 0; i <= degree; ++i)
      {
        gaps.push_back(range * (1 - std::cos(pi * i / degree)) / 2);
        grid_laws.push_back(law_at(of_grid, gaps.back()));
      }

    log_spacing = std::log(range / smallest_gap) / double(laws.size() - 1);
    for (unsigned int i = 0; i < laws.size(); ++i)
      {
        const double gap = smallest_gap * std::exp(i * log_spacing);
        laws[i].coefficients =
          fade(gap, range) * missing_part(law_at(exact, gap),
                                          interpolate(gaps, grid_laws, gap),
                                          second_radius,
                                          first_radius > 0);
      }
  }


  ContactLaw
  LubricationTable::operator()(const double gap) const
  {
    const double x = std::log(std::max(gap / smallest_gap, 1.)) / log_spacing;
    const auto   i = static_cast<unsigned int>(x);
    if (i + 1 >= laws.size())
      return {};
    return {(i + 1 - x) * laws[i].coefficients +
            (x - i) * laws[i + 1].coefficients};
  }
} // namespace OldroydSpheres::internal
