#include <oldroyd_spheres/discretization/integrals.h>
#include <oldroyd_spheres/flow/mean_motion.h>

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


  std::vector<Vector6>
  mean_motions_in(const std::vector<Solid> &solids,
                  const Disturbance        &velocity,
                  const NodeLayout         &layout)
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

    std::vector<Vector6> motions;
    for (const Moments &moments :
         integrate_over<Moments>(solids, layout.lattice.h, layout, term))
      {
        const Vector3 spin = moments.spin();
        Vector3       V =
          (moments.u - cross_product_3d(spin, moments.r)) / moments.volume;
        V[0] += velocity.walls.couette(solids[motions.size()].center[2]);
        motions.push_back(join(V, spin));
      }
    return motions;
  }
} // namespace OldroydSpheres::internal
