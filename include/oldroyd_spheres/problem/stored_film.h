#pragma once

#include <oldroyd_spheres/contacts/contact.h>

namespace OldroydSpheres::internal
{
  /** A film as checkpoints of formats 2 and 3 have it: C at 1,024 nodes. */
  struct StoredFilm : NearPair
  {
    /** What its central nodes tell of the past motion. */
    FilmMemory
    memory() const;

    Vector3                tangent; ///< The x of the axes that C is in.
    double                 film_gap = 0;
    std::vector<Symmetric> conformations;
    unsigned int           mode = 0;
  };
} // namespace OldroydSpheres::internal
