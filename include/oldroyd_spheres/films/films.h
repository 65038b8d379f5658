#pragma once

#include <oldroyd_spheres/films/film.h>
#include <oldroyd_spheres/spheres/suspension.h>

namespace OldroydSpheres::internal
{
  /** A Film for each of this rank's gaps that the grid cannot resolve. */
  class Films
  {
  public:
    /** A film, and the axes that it has in the box. */
    struct Entry : NearPair
    {
      Vector3 tangent; ///< The film's x.
      Film    film;
    };

    /** The walls' motion in the middle of a step, and at its end. */
    struct Walls
    {
      UndisturbedFlow middle, end;
    };

    /** Without a @p model, or with the published stencils, there are none. */
    Films(const Parameters &parameters, const ConstitutiveModel *model);

    /**
     * Follow the spheres through the step in which they have just moved, and
     * give each contact its FilmLoad.
     */
    void
    advance(const TimeStep    &step,
            const Walls       &walls,
            Suspension::State &suspension);

    bool
    are_modelled() const
    {
      return fluid.has_value();
    }

    /** All that changes from step to step, in the order of the contacts. */
    std::vector<Entry> entries;

  private:
    const Parameters        &parameters;
    std::optional<FilmFluid> fluid;
  };
} // namespace OldroydSpheres::internal
