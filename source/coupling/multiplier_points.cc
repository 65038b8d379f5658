#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/coupling/multiplier_points.h>
#include <oldroyd_spheres/discretization/meshes.h>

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

    /** The lowest corner of the velocity cell around a point of the box. */
    NodeIndex
    cell_around(const Vector3 &position, const Lattice &lattice)
    {
      const Vector3 coordinates = lattice.coordinates(position);
      const auto    index       = [&](const int d, const int n) {
        return std::clamp(int(std::floor(coordinates[d])), 0, n - 1);
      };
      return {index(0, lattice.nx), index(1, lattice.ny), index(2, lattice.nz)};
    }

    /** Whether two points of the box lie in the same pressure cell. */
    bool
    share_a_cell(const Vector3 &a, const Vector3 &b, const Lattice &lattice)
    {
      const NodeIndex p = cell_around(a, lattice), q = cell_around(b, lattice);
      return p[0] / 2 == q[0] / 2 && p[1] / 2 == q[1] / 2 &&
             p[2] / 2 == q[2] / 2;
    }

    /** Where a point of the box lies in its pressure cell, from 0 to 1. */
    Point<3>
    in_pressure_cell(const Vector3 &position, const Lattice &lattice)
    {
      const NodeIndex corner = cell_around(position, lattice);
      Point<3>        result(lattice.coordinates(position));
      for (unsigned int d = 0; d < 3; ++d)
        result[d] = (result[d] - corner[d] + corner[d] % 2) / 2;
      return result;
    }

    PointStencil
    stencil_of(const ListedPoint &point, const Lattice &lattice)
    {
      // Round-off must not take a point out of its cell, or its stencil would
      // leave the layer of ghosts.
      const NodeIndex cell        = cell_around(point.position, lattice);
      Vector3         coordinates = lattice.coordinates(point.position);
      for (unsigned int d = 0; d < 3; ++d)
        coordinates[d] = std::clamp<double>(
          coordinates[d], cell[d], std::nextafter(cell[d] + 1., 0.));
      return {coordinates, point.is_node};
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


  MultiplierPoints::MultiplierPoints(const Discretization &discretization)
    : discretization(discretization)
    , particles(std::make_unique<Particles::ParticleHandler<3>>(
        discretization.meshes->pressure_mesh,
        StaticMappingQ1<3>::mapping,
        Properties().size()))
  {
  }


  MultiplierPoints::~MultiplierPoints() = default;


  bool
  MultiplierPoints::place(const std::vector<Point> &points)
  {
    MPI_Comm      communicator = discretization.communicator;
    const Vector3 size         = discretization.lattice.size();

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
    settle(move_particles(Route::to_ranks(addresses, communicator).send(listed),
                          has_changed));

    to_holders = Route::to_ranks(holders, communicator);
    held       = to_holders.send(listed);

    const PlacesById places = places_in(held);
    properties.resize(held.size());
    for (auto &particle : *particles)
      properties[places.at(particle.get_id())] =
        particle.get_properties().data();
    return on_any_rank(has_changed, communicator);
  }


  int
  MultiplierPoints::holder_of(const Point &point) const
  {
    return discretization.meshes->owner_at(
      cell_around(point.position, discretization.lattice));
  }


  std::vector<MultiplierPoints::Traveller>
  MultiplierPoints::move_particles(const std::vector<Point> &points,
                                   bool                     &has_changed)
  {
    const Lattice &lattice = discretization.lattice;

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
        else if (const Point &point = points[entry.mapped()]; share_a_cell(
                   point.position, particle->get_location(), lattice))
          {
            particle->set_location(dealii::Point<3>(point.position));
            particle->set_reference_location(
              in_pressure_cell(point.position, lattice));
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
  MultiplierPoints::settle(const std::vector<Traveller> &travellers)
  {
    const Lattice &lattice = discretization.lattice;

    std::vector<int> ranks;
    ranks.reserve(travellers.size());
    for (const Traveller &traveller : travellers)
      ranks.push_back(holder_of(traveller.point));

    for (const auto &[point, carried] :
         Route::to_ranks(ranks, discretization.communicator).send(travellers))
      particles->insert_particle(
        dealii::Point<3>(point.position),
        in_pressure_cell(point.position, lattice),
        point.id,
        discretization.meshes->pressure_cell_at(
          cell_around(point.position, lattice)),
        make_array_view(carried.begin(), carried.end()));
    particles->update_cached_numbers();
  }


  void
  MultiplierPoints::remember(const PointVector &multipliers)
  {
    std::vector<Vector3> latest(held.size());
    to_holders.send(multipliers.vectors(), latest.data());
    for (unsigned int p = 0; p < held.size(); ++p)
      for (unsigned int c = 0; c < 3; ++c)
        properties[p][3 + c] = std::exchange(properties[p][c], latest[p][c]);
  }


  MultiplierPoints::Multipliers
  MultiplierPoints::recall() const
  {
    const auto from = [&](const unsigned int first_property) {
      PointVector answers(3 * held.size()), values(3 * listed.size());
      for (unsigned int p = 0; p < held.size(); ++p)
        std::copy_n(properties[p] + first_property, 3, &answers[3 * p]);
      to_holders.send_back(answers.vectors(), values.vectors());
      return values;
    };
    return {from(0), from(3)};
  }


  template <typename Visitor>
  void
  MultiplierPoints::for_each_entry(const Visitor &visit) const
  {
    const Lattice &lattice = discretization.lattice;
    for (unsigned int p = 0; p < held.size(); ++p)
      stencil_of(held[p], lattice)
        .for_each_node(
          lattice, [&](const NodeIndex &node, const double weight) {
            visit(p, discretization.nodes.local_index(node), weight);
          });
  }


  PointVector
  MultiplierPoints::interpolate(const VectorField &field) const
  {
    std::vector<Vector3> answers(held.size());
    for_each_entry(
      [&](const unsigned int p, const unsigned int n, double weight) {
        for (unsigned int c = 0; c < 3; ++c)
          answers[p][c] += weight * field[c].local_element(n);
      });

    PointVector values(3 * listed.size());
    to_holders.send_back(answers.data(), values.vectors());
    return values;
  }


  void
  MultiplierPoints::spread(const PointVector &forces, VectorField &field) const
  {
    std::vector<Vector3> arrivals(held.size());
    to_holders.send(forces.vectors(), arrivals.data());

    for (ScalarField &component : field)
      component.zero_out_ghost_values();
    for_each_entry(
      [&](const unsigned int p, const unsigned int n, double weight) {
        for (unsigned int c = 0; c < 3; ++c)
          field[c].local_element(n) += weight * arrivals[p][c];
      });
    for (ScalarField &component : field)
      component.compress(VectorOperation::add);
  }


  std::vector<PointStencil>
  MultiplierPoints::stencils() const
  {
    std::vector<PointStencil> result;
    result.reserve(listed.size());
    for (const Point &point : listed)
      result.push_back(stencil_of(point, discretization.lattice));
    return result;
  }
} // namespace OldroydSpheres::internal
