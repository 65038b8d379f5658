#include <oldroyd_spheres/spheres/duct_walls.h>

#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The tensor t t, for the direction t in the cross-section that lies
     * across @p normal. */
    Matrix3
    around_duct(const Vector3 &normal)
    {
      const Vector3 t({0, normal[2], -normal[1]});
      return outer_product(t, t);
    }

    /** A piece of a closed wall, between two neighbors. */
    class WallPiece : public FixedSurface
    {
    public:
      struct Closest
      {
        Gap gap;

        /** The neighbor at whose joint the closest point lies, if it lies at
         * one. */
        const WallPiece *joint = nullptr;
      };

      virtual Closest
      closest_to(const Solid &body) const = 0;

      Gap
      gap_to(const Solid &body) const override
      {
        return closest_to(body).gap;
      }

      /** A closer neighbor has the film, unless a corner parts theirs. */
      double
      film_share(const Solid &body) const override
      {
        const auto [own, joint] = closest_to(body);
        for (const WallPiece *const neighbor : {previous, next})
          {
            const Gap  other = neighbor->gap_to(body);
            const bool is_closer =
              other.width < own.width ||
              (other.width == own.width && neighbor == previous);
            if (is_closer &&
                (neighbor == joint ||
                 other.normal * own.normal > std::cos(Outline::sharp_turn)))
              return 0;
          }
        return 1;
      }

      const WallPiece *previous = nullptr, *next = nullptr;
    };


    class StraightWall : public WallPiece
    {
    public:
      StraightWall(const Vector3 &begin,
                   const Vector3 &end,
                   const double   rounding)
        : begin(begin)
        , end(end)
        , tangent((end - begin) / (end - begin).norm())
        , inward({0, -tangent[2], tangent[1]})
        , rounding(rounding)
      {
      }

      Closest
      closest_to(const Solid &body) const override
      {
        // In a duct that is not convex, a body may lie behind the edge.
        const Vector3 n = (body.center - begin) * inward < 0 ? -inward : inward;
        const Vector3 point = body.center - body.shape.reach(n);
        if ((point - begin) * tangent < 0)
          return {gap_to_line(body, begin, 0), previous};
        if ((point - end) * tangent > 0)
          return {gap_to_line(body, end, 0), next};
        return {{n, (point - begin) * n}};
      }

      Matrix3
      curvature(const Vector3 &normal) const override
      {
        constexpr double round_off = 1e-9;
        return std::abs(normal * tangent) < round_off ?
                 Matrix3() :
                 around_duct(normal) / rounding;
      }

    private:
      Vector3 begin, end, tangent, inward;
      double  rounding;
    };


    /** The part of an ellipse whose outward normal lies between two angles from
     * +y. */
    class CurvedWall : public WallPiece
    {
    public:
      CurvedWall(const Vector3 &size, const double begin, const double end)
        : tube(Vector3({size[1], size[1], size[2]}) / 2, {1, 0, 0, 0})
        , begin(begin)
        , end(end)
      {
      }

      Closest
      closest_to(const Solid &body) const override
      {
        // The gap is the least between two parallel planes that touch the body
        // and the wall. Its derivative by the angle is the offset of their two
        // points.
        const auto is_narrowing = [&](const double angle) {
          const Vector3 m = outward(angle);
          return cross_product_3d(m, between(body, m))[0] < 0;
        };
        if (!is_narrowing(begin) || is_narrowing(end))
          {
            const Gap first = gap_toward(body, outward(begin)),
                      last  = gap_toward(body, outward(end));
            return first.width < last.width ? Closest{first, previous} :
                                              Closest{last, next};
          }

        constexpr int halvings_to_round_off = 50;
        double        low = begin, high = end;
        for (int n = 0; n < halvings_to_round_off; ++n)
          {
            const double middle                 = (low + high) / 2;
            (is_narrowing(middle) ? low : high) = middle;
          }
        return {gap_toward(body, outward(low))};
      }

      /** On a pipe's axis no side is the closest, and there the film fades. */
      double
      film_share(const Solid &body) const override
      {
        const Gap     own = gap_to(body);
        const Vector3 t({0, own.normal[2], -own.normal[1]});
        const double  sideways =
          (gap_toward(body, t).width + gap_toward(body, -t).width) / 2;
        return own.width < sideways ?
                 WallPiece::film_share(body) *
                   (1 - std::pow(own.width / sideways, 2)) :
                 0;
      }

      Matrix3
      curvature(const Vector3 &normal) const override
      {
        return -around_duct(normal) /
               trace(around_duct(normal) * tube.radii_of_curvature(normal));
      }

    private:
      static Vector3
      outward(const double angle)
      {
        return Vector3({0, std::cos(angle), std::sin(angle)});
      }

      /** From the body's point that faces @p m to the wall's. */
      Vector3
      between(const Solid &body, const Vector3 &m) const
      {
        return tube.reach(m) - body.center - body.shape.reach(m);
      }

      Gap
      gap_toward(const Solid &body, const Vector3 &m) const
      {
        return {-m, between(body, m) * m};
      }

      Ellipsoid tube; ///< Its section at x = 0 is the duct's.
      double    begin, end;
    };
  } // namespace


  FixedSurfaces
  duct_walls(const Channel &channel, const double rounding)
  {
    // Bodies come to rest on the lines of symmetry, so no joint lies on one.
    constexpr int n_arcs = 8;

    std::vector<std::shared_ptr<WallPiece>> pieces;
    for (int n = 0; n < n_arcs && channel.is_ellipse; ++n)
      pieces.push_back(
        std::make_shared<CurvedWall>(channel.size,
                                     2 * pi * (n + 0.25) / n_arcs,
                                     2 * pi * (n + 1.25) / n_arcs));
    for (unsigned int n = 0; n < channel.corners.size(); ++n)
      pieces.push_back(std::make_shared<StraightWall>(
        channel.corners[n],
        channel.corners[(n + 1) % channel.corners.size()],
        rounding));

    for (unsigned int n = 0; n < pieces.size(); ++n)
      {
        WallPiece &next    = *pieces[(n + 1) % pieces.size()];
        pieces[n]->outline = 0;
        pieces[n]->next    = &next;
        next.previous      = pieces[n].get();
      }
    return {pieces.begin(), pieces.end()};
  }
} // namespace OldroydSpheres::internal
