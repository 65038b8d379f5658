#include <oldroyd_spheres/spheres/enclosure.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** A plane of constant z, which moves with the Couette flow. */
    class PlaneWall : public FixedSurface
    {
    public:
      explicit PlaneWall(const double z)
        : place({0, 0, z})
        , normal({0, 0, z < 0 ? 1. : -1.})
      {
      }

      Gap
      gap_to(const Solid &body) const override
      {
        return {normal,
                (body.center - place - body.shape.reach(normal)) * normal};
      }

      Matrix3
      curvature(const Vector3 &) const override
      {
        return {};
      }

      Vector3
      velocity(const Vector3 &point, const UndisturbedFlow &flow) const override
      {
        return Vector3({flow.couette(point[2]), 0, 0});
      }

    private:
      Vector3 place, normal;
    };
  } // namespace


  Enclosure::Enclosure(const Vector3 &box)
    : box(box)
    , walls({std::make_shared<PlaneWall>(-box[2] / 2),
             std::make_shared<PlaneWall>(box[2] / 2)})
  {
  }
} // namespace OldroydSpheres::internal
