#pragma once

#include <oldroyd_spheres/contacts/contact.h>
#include <oldroyd_spheres/output/checkpoint.h>

namespace OldroydSpheres::internal
{
  /** A film as formats 2 and 3 have it: C at 1,024 nodes. */
  struct StoredFilm : NearPair
  {
    void
    serialize(Archive &archive)
    {
      std::array<double, 8> radii_and_linear_load = {};
      NearPair::serialize(archive);
      archive(tangent, film_gap, radii_and_linear_load, conformations);
    }

    /** What its central nodes tell of the past motion. */
    FilmMemory
    memory() const;

    Vector3 tangent; ///< The x of the axes that C is in.
    double  film_gap = 0;
    std::vector<std::array<double, 6>> conformations;
    unsigned int                       mode = 0;
  };

  /** A checkpoint's state, migrated to what State::serialize() reads. */
  std::string
  state_in_newest_format(const Checkpoint &checkpoint,
                         const Parameters &parameters);
} // namespace OldroydSpheres::internal
