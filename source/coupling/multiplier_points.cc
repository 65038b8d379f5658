#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/coupling/multiplier_points.h>
#include <oldroyd_spheres/discretization/pressure_mesh.h>

#include <deal.II/fe/mapping_q1.h>

#include <deal.II/particles/particle_handler.h>

#include <unordered_map>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  namespace
  {
    using ListedPoint = MultiplierPoints::Point;

    /** The latest multiplier, and then the earlier one. */
    using Properties = std::array<double, 6>;

    /** The lowest corner of the pressure cell around a point of the box. */
    NodeIndex
    cell_around(const Vector3 &position, const Lattice &coarse)
    {
      const Vector3 coordinates = coarse.coordinates(position);
      const auto    index       = [&](const int d, const int n) {
        return std::clamp(int(coordinates[d]), 0, n - 1);
      };
      return {index(0, coarse.nx), index(1, coarse.ny), index(2, coarse.nz)};
    }

    /** Where a point of the box lies in its pressure cell, from 0 to 1. */
    Point<3>
    in_cell(const Vector3 &position, const Lattice &coarse)
    {
      return Point<3>(
        (position - coarse.position(cell_around(position, coarse))) / coarse.h);
    }

    /** Finds a point's place in a list by its id. */
    using PlacesById = std::unordered_map<types::particle_index, unsigned int>;

    PlacesById
    places_in(const std::vector<ListedPoint> &points)
    {
      PlacesById places(points.size());
      for (unsigned int p = 0; p < points.size(); ++p)
        places.emplace(points[p].id, p);
      return places;
    }
  } // namespace


  /** A particle between two cells. */
  struct MultiplierPoints::Traveller
  {
    Point      point;
    Properties properties;
  };


  double
  MultiplierPoints::largest_id()
  {
    return double(std::numeric_limits<types::particle_index>::max());
  }


  MultiplierPoints::MultiplierPoints(const Tiles &tiles)
    : tiles(tiles)
    , mesh(std::make_unique<PressureMesh>(tiles))
    , particles(std::make_unique<Particles::ParticleHandler<3>>(
        *mesh,
        StaticMappingQ1<3>::mapping,
        Properties().size()))
  {
  }


  MultiplierPoints::~MultiplierPoints() = default;


  bool
  MultiplierPoints::place(const std::vector<Point> &points)
  {
    MPI_Comm      communicator = tiles.communicator;
    const Vector3 size         = tiles.lattice.size();

    // Each point's new position goes to the rank that has held it so far.
    const PlacesById       earlier_places  = places_in(listed);
    const std::vector<int> earlier_holders = std::exchange(holders, {});
    std::vector<int>       addresses;
    listed = points;
    for (Point &point : listed)
      {
        for (const unsigned int d : {0, 1})
          point.position[d] -=
            size[d] * std::floor(point.position[d] / size[d] + 0.5);
        holders.push_back(holder_of(point));

        const auto earlier = earlier_places.find(point.id);
        addresses.push_back(earlier == earlier_places.end() ?
                              holders.back() :
                              earlier_holders[earlier->second]);
      }

    // The handler's own search would lose a point that outruns the ghost cells.
    bool has_changed = false;
    insert_particles(move_particles(
      Route::to_ranks(addresses, communicator).send(listed), has_changed));

    to_holders = Route::to_ranks(holders, communicator);

    const PlacesById places = places_in(to_holders.send(listed));
    properties.resize(places.size());
    for (auto &particle : *particles)
      properties[places.at(particle.get_id())] =
        particle.get_properties().data();
    return on_any_rank(has_changed, communicator);
  }


  int
  MultiplierPoints::holder_of(const Point &point) const
  {
    const auto [i, j, k] =
      cell_around(point.position, tiles.lattice.coarsened());
    return tiles.owner(2 * j, 2 * k);
  }


  std::vector<MultiplierPoints::Traveller>
  MultiplierPoints::move_particles(const std::vector<Point> &points,
                                   bool                     &has_changed)
  {
    const Lattice coarse = tiles.lattice.coarsened();

    PlacesById                                  unseen = places_in(points);
    std::vector<Traveller>                      travellers;
    std::vector<Particles::ParticleIterator<3>> leaving;
    for (auto particle = particles->begin(); particle != particles->end();
         ++particle)
      {
        const auto entry = unseen.extract(particle->get_id());
        if (!entry)
          {
            leaving.push_back(particle);
            has_changed = true;
          }
        else if (const Point &point = points[entry.mapped()];
                 cell_around(point.position, coarse) ==
                 cell_around(particle->get_location(), coarse))
          {
            particle->set_location(dealii::Point<3>(point.position));
            particle->set_reference_location(in_cell(point.position, coarse));
          }
        else
          {
            leaving.push_back(particle);
            travellers.push_back({point, {}});
            std::copy_n(particle->get_properties().begin(),
                        Properties().size(),
                        travellers.back().properties.begin());
          }
      }
    particles->remove_particles(leaving);

    for (const auto &[id, place] : unseen)
      travellers.push_back({points[place], {}});
    has_changed = has_changed || !unseen.empty();
    return travellers;
  }


  void
  MultiplierPoints::insert_particles(const std::vector<Traveller> &travellers)
  {
    const Lattice coarse = tiles.lattice.coarsened();

    std::vector<int> ranks;
    ranks.reserve(travellers.size());
    for (const Traveller &traveller : travellers)
      ranks.push_back(holder_of(traveller.point));

    for (const auto &[point, carried] :
         Route::to_ranks(ranks, tiles.communicator).send(travellers))
      particles->insert_particle(
        dealii::Point<3>(point.position),
        in_cell(point.position, coarse),
        point.id,
        mesh->cell_at(cell_around(point.position, coarse)),
        make_array_view(carried.begin(), carried.end()));
    particles->update_cached_numbers();
  }


  void
  MultiplierPoints::remember(const PointVector &multipliers)
  {
    std::vector<Vector3> latest(properties.size());
    to_holders.send(multipliers.vectors(), latest.data());
    for (unsigned int p = 0; p < properties.size(); ++p)
      for (unsigned int c = 0; c < 3; ++c)
        properties[p][3 + c] = std::exchange(properties[p][c], latest[p][c]);
  }


  MultiplierPoints::Multipliers
  MultiplierPoints::recall() const
  {
    const auto from = [&](const unsigned int first_property) {
      PointVector answers(3 * properties.size()), values(3 * listed.size());
      for (unsigned int p = 0; p < properties.size(); ++p)
        std::copy_n(properties[p] + first_property, 3, &answers[3 * p]);
      to_holders.send_back(answers.vectors(), values.vectors());
      return values;
    };
    return {from(0), from(3)};
  }


} // namespace OldroydSpheres::internal
