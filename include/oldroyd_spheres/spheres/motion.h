#pragma once

#include <oldroyd_spheres/spheres/near_pairs.h>
#include <oldroyd_spheres/spheres/rigid_body_system.h>

namespace OldroydSpheres::internal
{
  /** Turn a sphere by a rotation vector. */
  void
  turn(Sphere &sphere, const Vector3 &rotation);

  /** Solves dG/dt = V and turns the spheres, keeping the minimal gap. */
  class SphereMover
  {
  public:
    SphereMover(const Vector3 &box, const double minimal_gap)
      : box(box)
      , minimal_gap(minimal_gap)
    {
    }

    /**
     * Move each sphere by its (displacement, rotation vector), in at least
     * @p n_sub_steps equal parts. After each part, bodies that came too close
     * are parted along the line that joined their centers before it.
     *
     * The pairs in @p wanted_gaps are then nudged to the gap that they name.
     */
    void
    move(std::vector<Sphere>         &spheres,
         const std::vector<Vector6>  &displacements,
         const std::vector<NearPair> &wanted_gaps,
         unsigned int                 n_sub_steps) const;

  private:
    /** Shift the free bodies of a pair along its normal, to the given gap. */
    void
    set_gap(std::vector<Sphere> &spheres,
            const NearPair      &pair,
            double               gap) const;

    double
    current_gap(const std::vector<Sphere> &spheres, const NearPair &pair) const;

    void
    keep_minimal_gap(std::vector<Sphere>         &spheres,
                     const std::vector<NearPair> &pairs) const;

    void
    approach_gaps(std::vector<Sphere>         &spheres,
                  const std::vector<NearPair> &wanted_gaps) const;

    Vector3 box;
    double  minimal_gap;
  };
} // namespace OldroydSpheres::internal
