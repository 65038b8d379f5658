#include <oldroyd_spheres/contacts/film_flow.h>

#include <array>
#include <complex>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The velocity along X and Y, and dc/dt. */
    template <typename Number>
    std::array<Number, 3>
    flow_at(const FilmMotion &m, const Number X, const Number Y, const Number c)
    {
      const double slide_x = m[0], slide_y = m[1], opening = m[2];
      const double mean_x = m[3], mean_y = m[4], twist = m[5];

      // Reynolds's equation, div (H (mean + p)) = -opening, gives the mean p of
      // the parabolic flow that the pressure drives.
      const Number over_H  = 1. / (1. + X * X + Y * Y);
      const Number outward = mean_x * X + mean_y * Y;
      const Number pull    = (0.8 * outward + opening / 2) * over_H;
      const Number p_x = mean_x / 5 - pull * X, p_y = mean_y / 5 - pull * Y;

      // Continuity then gives the flow across the film.
      const Number bulge = 0.25 - c * c;
      return {
        mean_x + c * (slide_x - twist * Y) + 6. * bulge * p_x,
        mean_y + c * (slide_y + twist * X) + 6. * bulge * p_y,
        bulge * over_H *
          (2. * c * (opening + 2. * outward) + slide_x * X + slide_y * Y)};
    }
  } // namespace


  Matrix6
  FilmShape::amplitudes() const
  {
    // The point of contact travels over both bodies. Seen from it, the mean of
    // their velocities is (1/2 - R / a) v - R w x n, with a the second radius.
    const double l = width(), R = reduced_radius;

    Matrix6 M;
    M[0][0] = M[1][1] = 1 / l;
    M[2][2]           = 1 / gap;
    M[3][0] = M[4][1] = (0.5 - R / second_radius) / l;
    M[3][4]           = -R / l;
    M[4][3]           = R / l;
    M[5][5]           = 1;
    return M;
  }


  Vector3
  film_velocity(const FilmMotion &motion, const Vector3 &place)
  {
    // The unit of X and Y grows as the root of the gap.
    const auto [u, v, c_rate] = flow_at(motion, place[0], place[1], place[2]);
    const double growth       = motion[2] / 2;
    return Vector3({u - growth * place[0], v - growth * place[1], c_rate});
  }


  Matrix3
  film_gradient(const FilmMotion &motion, const Vector3 &place)
  {
    // f'(x) = Im f(x + i e) / e, without round-off.
    using Complex      = std::complex<double>;
    constexpr double e = 1e-30;
    const double Z = place[2] * (1 + place[0] * place[0] + place[1] * place[1]);

    Matrix3 gradient;
    for (unsigned int j = 0; j < 3; ++j)
      {
        std::array<Complex, 3> x = {place[0], place[1], Z};
        x[j] += Complex(0, e);

        const Complex H = 1. + x[0] * x[0] + x[1] * x[1], c = x[2] / H;
        const auto [u, v, c_rate] = flow_at(motion, x[0], x[1], c);
        const Complex w =
          c * (motion[2] + 2. * (x[0] * u + x[1] * v)) + H * c_rate;

        gradient[0][j] = u.imag() / e;
        gradient[1][j] = v.imag() / e;
        gradient[2][j] = w.imag() / e;
      }
    return gradient;
  }
} // namespace OldroydSpheres::internal
