#pragma once

#include <oldroyd_spheres/base/vector3.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * The cross-section of a wall that does not vary along one axis: a closed
   * polygon, which stands for a curve too. Places on it go by their arc length.
   */
  class Outline
  {
  public:
    /** A corner that turns by less is part of a curve. */
    static constexpr double sharp_turn = pi / 9;

    /** Seen @p along that axis, the fluid is on the right of each edge. */
    Outline(std::vector<Vector3> points, unsigned int along);

    double
    length() const
    {
      return arcs.back();
    }

    Vector3
    place(double arc) const;

    /** It points into the fluid. */
    Vector3
    normal(double arc) const;

    /** The arc lengths of the sharp corners, ascending. */
    std::vector<double>
    sharp_corners() const;

    const std::vector<Vector3> corners;

  private:
    unsigned int
    edge_at(double arc) const;

    Vector3
    tangent(unsigned int edge) const;

    Vector3             axis;
    std::vector<double> arcs; ///< Of each corner, and of the first one again.
  };
} // namespace OldroydSpheres::internal
