#pragma once

#include <oldroyd_spheres/contacts/contact.h>
#include <oldroyd_spheres/contacts/film.h>
#include <oldroyd_spheres/polymer/modes.h>
#include <oldroyd_spheres/spheres/suspension.h>

namespace OldroydSpheres::internal
{
  /** A Film for each mode, in this rank's gaps that the grid cannot resolve. */
  class Films
  {
  public:
    /** A film, and the axes that it has in the box. */
    struct Entry : NearPair
    {
      bool
      operator<(const Entry &other) const
      {
        return std::tie(first, second, image, mode) <
               std::tie(other.first, other.second, other.image, other.mode);
      }

      Vector3      tangent; ///< The film's x.
      Film         film;
      unsigned int mode = 0;
    };

    /** The walls' motion in the middle of a step, and at its end. */
    struct Walls
    {
      UndisturbedFlow middle, end;
    };

    /** Without @p modes, or with the published stencils, there are none. */
    Films(const Parameters &parameters, const Modes &modes);

    /**
     * Follow the spheres through the step in which they have just moved, and
     * give each contact its FilmLoad.
     */
    void
    advance(const TimeStep       &step,
            const Walls          &walls,
            const Suspension     &bodies,
            std::vector<Contact> &contacts);

    bool
    are_modelled() const
    {
      return !modes.empty();
    }

    /** All that changes from step to step, in the order of the contacts. */
    std::vector<Entry> entries;

  private:
    const Parameters &parameters;
    Modes             modes;
  };
} // namespace OldroydSpheres::internal
