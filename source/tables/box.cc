#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/tables/box.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Relative to an edge. Programs often write six digits. */
    constexpr double box_tolerance = 1e-5;

    std::string
    listed(const Vector3 &v)
    {
      return brief(v[0]) + ", " + brief(v[1]) + ", " + brief(v[2]);
    }

    /** The channel and a file's box, side by side. */
    class Boxes
    {
    public:
      Boxes(const SphereTable &table, const Channel &channel)
        : table(table)
        , box(table.box.value())
        , channel(channel)
        , size({box.edges[0].norm(), box.edges[1].norm(), box.edges[2].norm()})
        , middle(box.origin + Vector3({0.5, 0.5, 0.5}) * box.edges)
      {
      }

      bool
      is_same_size() const
      {
        return on_all_axes([&](const unsigned int d) {
          return is_small(size[d] - channel.size[d], d);
        });
      }

      bool
      fits_between_walls() const
      {
        return on_all_axes([&](const unsigned int d) {
          return !has_walls(d) || size[d] < channel.size[d] ||
                 is_small(size[d] - channel.size[d], d);
        });
      }

      /** A lean of the edge that ends at the walls changes no image. */
      bool
      is_tilted() const
      {
        return !on_all_axes([&](const unsigned int d) {
          return is_small(box.edges[0][d] * (d == 0 ? 0 : 1), d) &&
                 is_small(box.edges[1][d] * (d == 1 ? 0 : 1), d);
        });
      }

      /** A shift along a periodic axis changes nothing but past cylinders. */
      bool
      is_centered() const
      {
        return on_all_axes([&](const unsigned int d) {
          return is_small(middle[d], d) ||
                 (!has_walls(d) && channel.cylinders.empty());
        });
      }

      /** As they are, and judging by their shortest semi-axes. */
      bool
      are_bodies_in_channel(const double least_radius) const
      {
        return for_all_bodies([&](const std::size_t i, const unsigned int d) {
          const double radius =
            !table.radii.empty() ?
              table.radii[i] :
            table.semi_axes.empty() ?
              least_radius :
              Ellipsoid(table.semi_axes[i], {}).least_radius();
          return !has_walls(d) || std::abs(table.centers[i][d]) + radius <=
                                    channel.size[d] / 2 * (1 + box_tolerance);
        });
      }

      /** Centers may have left it along the periodic axes of a stated box. */
      bool
      are_bodies_in_box() const
      {
        return for_all_bodies([&](const std::size_t i, const unsigned int d) {
          return (box.has_origin && !has_walls(d)) ||
                 std::abs(table.centers[i][d] - middle[d]) < size[d] / 2;
        });
      }

      const SphereTable      &table;
      const SphereTable::Box &box;
      const Channel          &channel;
      const Vector3           size, middle;

    private:
      bool
      has_walls(const unsigned int axis) const
      {
        return axis == 2 || (axis == 1 && channel.is_duct());
      }

      bool
      is_small(const double length, const unsigned int axis) const
      {
        return std::abs(length) <= box_tolerance * channel.size[axis];
      }

      template <typename Test>
      static bool
      on_all_axes(const Test &test)
      {
        return test(0) && test(1) && test(2);
      }

      template <typename Test>
      bool
      for_all_bodies(const Test &test) const
      {
        for (std::size_t i = 0; i < table.centers.size(); ++i)
          if (!on_all_axes([&](const unsigned int d) { return test(i, d); }))
            return false;
        return true;
      }
    };
  } // namespace


  void
  adopt_box(SphereTable   &table,
            const Channel &channel,
            const double   least_radius,
            Problems      &problems)
  {
    if (!table.box)
      return;
    const Boxes        boxes(table, channel);
    const std::string &where = boxes.box.where;
    const auto         tell  = [&](const std::string &message) {
      problems.warn(where, message);
      problems.explain(where, message);
    };

    if (!boxes.is_same_size())
      tell("the file's box has the edges " + listed(boxes.size) +
           ", but Domain/Size is " + listed(channel.size) +
           ". That changes the gaps to periodic images and walls. To keep "
           "them, give Domain/Size the file's edges.");
    if (boxes.is_tilted())
      tell("the file's box is tilted, with the edges " +
           listed(boxes.box.edges[0]) + " and " + listed(boxes.box.edges[1]) +
           ". This one is not, which changes the gaps to periodic images. To "
           "keep them, pack the bodies in an upright box.");
    if (boxes.box.is_periodic_in_z)
      problems.explain(where,
                       "the file's box is periodic in z, where this one has "
                       "walls. Pack the bodies between walls.");
    if (boxes.is_centered())
      return;

    // A script may center the bodies and leave the box. And a smaller box may
    // be meant to lie where it does.
    const bool may_stay = boxes.are_bodies_in_channel(least_radius) &&
                          (!boxes.are_bodies_in_box() || !boxes.is_same_size());
    const std::string fact =
      "the middle of the file's box is at " + listed(boxes.middle) + ", and ";
    if (!may_stay && boxes.fits_between_walls())
      {
        tell(fact + "the bodies are shifted by " +
             listed(Vector3() - boxes.middle) + " so that it is centered.");
        for (Vector3 &center : table.centers)
          center -= boxes.middle;
      }
    else if (boxes.box.has_origin || boxes.are_bodies_in_box())
      tell(fact + "the channel's at 0, 0, 0. The centers are not shifted.");
  }
} // namespace OldroydSpheres::internal
