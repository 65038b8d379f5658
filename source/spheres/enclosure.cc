#include <oldroyd_spheres/spheres/duct_walls.h>
#include <oldroyd_spheres/spheres/enclosure.h>

#include <cmath>
#include <limits>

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


    private:
      Vector3 place, normal;
    };


    /** Every other periodic image of a cylinder, as a body may touch two. */
    class CylinderWall : public FixedSurface
    {
    public:
      CylinderWall(const Ball        &section,
                   const double       period,
                   const unsigned int number)
        : section(section)
        , period(period)
      {
        outline = number;
      }

      Gap
      gap_to(const Solid &body) const override
      {
        Vector3 on_axis = section.center;
        on_axis[0] +=
          period * std::round((body.center[0] - on_axis[0]) / period);
        const Gap gap = gap_to_line(body, on_axis, 1);
        return {gap.normal, gap.width - section.radius};
      }

      Matrix3
      curvature(const Vector3 &normal) const override
      {
        const Vector3 t({normal[2], 0, -normal[0]});
        return outer_product(t, t) / section.radius;
      }

      Vector3
      velocity(const Vector3 &, const UndisturbedFlow &) const override
      {
        return {};
      }

    private:
      Ball   section;
      double period;
    };
  } // namespace


  Enclosure::Enclosure(const Channel &channel, const double rounding)
    : channel(channel)
    , box(channel.periods())
  {
    if (channel.is_duct())
      walls = duct_walls(channel, rounding);
    else
      walls = {std::make_shared<PlaneWall>(-box[2] / 2),
               std::make_shared<PlaneWall>(box[2] / 2)};

    for (unsigned int n = 0; n < channel.cylinders.size(); ++n)
      for (const double shift : {0., box[0]})
        {
          Ball section = channel.cylinders[n];
          section.center[0] += shift;
          walls.push_back(
            std::make_shared<CylinderWall>(section, 2 * box[0], n));
        }
  }


  const FixedSurface *
  Enclosure::nearest_immersed_wall(const Solid &body) const
  {
    const FixedSurface *nearest = nullptr;
    double              least   = std::numeric_limits<double>::infinity();
    for (const auto &surface : walls)
      if (surface->outline)
        if (const double width = surface->gap_to(body).width; width < least)
          {
            least   = width;
            nearest = surface.get();
          }
    return nearest;
  }
} // namespace OldroydSpheres::internal
