#include <oldroyd_spheres/spheres/per_body.h>

namespace OldroydSpheres::internal
{
  BodyPartition::BodyPartition(const std::vector<int>  &owned,
                               const Route::Deliveries &ghosts_elsewhere,
                               const int                n_bodies,
                               MPI_Comm                 communicator)
    : owned(owned)
    , known(owned)
    , ghosts_elsewhere(ghosts_elsewhere)
    , to_ghosts(ghosts_elsewhere, communicator)
    , n_bodies(n_bodies)
    , communicator(communicator)
  {
    for (const int ghost : to_ghosts.send(owned))
      known.push_back(ghost);
    for (unsigned int place = 0; place < known.size(); ++place)
      places.emplace(known[place], place);
  }
} // namespace OldroydSpheres::internal
