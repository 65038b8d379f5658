#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/spheres/bodies.h>

#include <limits>

namespace OldroydSpheres::internal
{
  Bodies
  own_part_of(const std::vector<Body> &all, const Ownership &ownership)
  {
    const int        me = own_rank(ownership.communicator);
    std::vector<int> owned;
    for (int s = 0; s < int(all.size()); ++s)
      if (ownership.rank_at(all[s].center) == me)
        owned.push_back(s);

    Bodies spheres(std::make_shared<BodyPartition>(
      owned, Route::Deliveries(), all.size(), ownership.communicator));
    for (const int s : owned)
      spheres[s] = all[s];
    return spheres;
  }


  std::vector<Ball>
  owned_balls(const Bodies &spheres)
  {
    std::vector<Ball> balls;
    for (const int s : spheres.owned())
      balls.push_back({spheres[s].center, spheres[s].radius});
    return balls;
  }


  std::vector<Solid>
  owned_solids(const Bodies &spheres)
  {
    std::vector<Solid> solids;
    for (const int s : spheres.owned())
      solids.push_back(spheres[s]);
    return solids;
  }


  double
  smallest_radius(const Bodies &spheres)
  {
    double radius = std::numeric_limits<double>::infinity();
    for (const int s : spheres.owned())
      radius = std::min(radius, spheres[s].shape.least_radius());
    return over_ranks(MPI_MIN, radius, spheres.communicator());
  }


  Bodies
  with_ghosts(Bodies spheres, const Vector3 &box, const double reach)
  {
    MPI_Comm communicator = spheres.communicator();

    const std::vector<Ball> balls = owned_balls(spheres);
    Region                  neighborhood(box);
    for (const auto &[center, radius] : balls)
      neighborhood.include(Ball{center, radius + reach});

    Route::Deliveries ghosts = neighborhood.deliveries_of(balls, communicator);
    ghosts.erase(own_rank(communicator));
    spheres.change_ghosts(std::make_shared<BodyPartition>(
      spheres.owned(), ghosts, spheres.partition->n_bodies, communicator));
    return spheres;
  }


  std::optional<std::pair<int, double>>
  first_of_all(const std::map<int, double> &values, MPI_Comm communicator)
  {
    constexpr double none  = std::numeric_limits<double>::infinity();
    const double     own   = values.empty() ? none : values.begin()->first;
    const double     first = over_ranks(MPI_MIN, own, communicator);
    if (first == none)
      return std::nullopt;
    return std::pair(int(first),
                     over_ranks(MPI_MIN,
                                own == first ? values.begin()->second : none,
                                communicator));
  }


  Repartition::Repartition(const Bodies &spheres, const Ownership &ownership)
  {
    MPI_Comm  communicator = ownership.communicator;
    const int me           = own_rank(communicator);

    Route::Deliveries deliveries;
    std::vector<int>  owned;
    for (const int s : spheres.owned())
      if (const int rank = ownership.rank_at(spheres[s].center); rank == me)
        owned.push_back(s);
      else
        {
          new_owners[s] = rank;
          deliveries[rank].push_back(spheres.partition->places.at(s));
        }
    if (!on_any_rank(!new_owners.empty(), communicator))
      return;

    route    = Route(deliveries, communicator);
    arriving = route.send(spheres.owned());
    owned.insert(owned.end(), arriving.begin(), arriving.end());
    std::sort(owned.begin(), owned.end());
    partition = std::make_shared<BodyPartition>(
      owned, Route::Deliveries(), spheres.partition->n_bodies, communicator);
  }
} // namespace OldroydSpheres::internal
