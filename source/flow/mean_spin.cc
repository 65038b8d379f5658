#include <oldroyd_spheres/discretization/integrals.h>
#include <oldroyd_spheres/flow/mean_spin.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The integrals of 1, r, u, r x u and r r. */
    struct Moments
    {
      Moments
      operator+(const Moments &other) const
      {
        return {volume + other.volume,
                r + other.r,
                u + other.u,
                r_cross_u + other.r_cross_u,
                rr + other.rr};
      }

      /** By least squares, about the nodes' own center. */
      Vector3
      spin() const
      {
        const Matrix3 J = rr - outer_product(r, r) / volume;

        return invert(unit_matrix() - J / trace(J)) *
               (r_cross_u - cross_product_3d(r, u) / volume) / trace(J);
      }

      double  volume = 0;
      Vector3 r, u, r_cross_u;
      Matrix3 rr;
    };
  } // namespace


  std::vector<Vector3>
  mean_spins_in(const std::vector<Solid> &solids,
                const Disturbance        &velocity,
                const NodeMap            &nodes)
  {
    const auto values = values_of(velocity.field);
    const auto term = [&](const double weight, const Vector3 &r, const int n) {
      const Vector3 u =
        weight * Vector3({values[0][n] + velocity.walls.shear_rate * r[2],
                          values[1][n],
                          values[2][n]});
      return Moments{weight,
                     weight * r,
                     u,
                     cross_product_3d(r, u),
                     outer_product(weight * r, r)};
    };

    std::vector<Vector3> spins;
    for (const Moments &moments :
         integrate_over<Moments>(solids, nodes.lattice().h, nodes, term))
      spins.push_back(moments.spin());
    return spins;
  }
} // namespace OldroydSpheres::internal
