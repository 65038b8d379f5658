#include <oldroyd_spheres/contacts/exact_pair_functions.h>
#include <oldroyd_spheres/contacts/exact_resistance.h>

#include <deal.II/base/numbers.h>

#include <array>

namespace OldroydSpheres::internal
{
  namespace
  {
    /// A sphere's motions, and the loads that go with them.
    enum Component : unsigned int
    {
      Ux,
      Uy,
      Uz,
      Wx,
      Wy,
      Wz
    };

    constexpr unsigned int axial_strain      = 12;
    constexpr unsigned int transverse_strain = 13;
  } // namespace


  dealii::FullMatrix<double>
  exact_pair_resistance(const double first_radius,
                        const double second_radius,
                        const double gap)
  {
    using dealii::numbers::PI;

    AssertThrow(first_radius > 0 && second_radius > 0 && gap > 0,
                dealii::ExcMessage("The radii and the gap must be positive."));

    const double distance  = first_radius + second_radius + gap;
    const auto  &functions = pair_functions(second_radius / first_radius);

    // The functions are given in each sphere's own frame. That of the second
    // has x and z reversed.
    const std::array<double, 2> radius = {{first_radius, second_radius}};
    const std::array<double, 2> facing = {{1, -1}};

    dealii::FullMatrix<double> R(12, 14);
    for (const unsigned int loaded : {0, 1})
      for (const unsigned int moving : {0, 1})
        {
          const PairFunctions &f     = functions[loaded];
          const auto           value = [&](const PairFunction &function) {
            return function[loaded == moving ? 0 : 1](gap / distance);
          };

          const unsigned int i = 6 * loaded, j = 6 * moving;
          const double       a = radius[loaded], a2 = a * a, a3 = a2 * a;
          const double       sign = facing[loaded] * facing[moving];

          R(i + Uz, j + Uz) = sign * 6 * PI * a * value(f.XA);
          R(i + Wz, j + Wz) = sign * 8 * PI * a3 * value(f.XC);
          R(i + Ux, j + Ux) = R(i + Uy, j + Uy) =
            sign * 6 * PI * a * value(f.YA);
          R(i + Wx, j + Wx) = R(i + Wy, j + Wy) = 8 * PI * a3 * value(f.YC);

          const double coupling = facing[moving] * 4 * PI * a2 * value(f.YB);
          R(i + Wy, j + Ux) = R(j + Ux, i + Wy) = -coupling;
          R(i + Wx, j + Uy) = R(j + Uy, i + Wx) = coupling;

          // By the reciprocal theorem, a load on spheres held in the flow
          // u = E x is -sum (u(center) . F + E : S), with F and S the forces
          // and stresslets of the matching unit motion. First the stresslets.
          R(j + Uz, axial_strain) -= facing[moving] * 4 * PI * a2 * value(f.XG);
          R(j + Ux, transverse_strain) -=
            facing[moving] * 8 * PI * a2 * value(f.YG);
          R(j + Wy, transverse_strain) -= 16 * PI * a3 * value(f.YH);
        }

    // Then the forces. The flow is at rest at the first center.
    for (unsigned int row = 0; row < 12; ++row)
      {
        R(row, axial_strain) -= distance * R(6 + Uz, row);
        R(row, transverse_strain) -= distance * R(6 + Ux, row);
      }
    return R;
  }
} // namespace OldroydSpheres::internal
