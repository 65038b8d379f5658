#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/coupling/multiplier_points.h>
#include <oldroyd_spheres/discretization/meshes.h>

#include <deal.II/fe/mapping_q1.h>

#include <deal.II/particles/particle_handler.h>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  namespace
  {
    /** The lowest corner of the velocity cell around a point of the box. */
    NodeIndex
    cell_around(const Vector3 &coordinates, const Lattice &lattice)
    {
      const auto index = [&](const int d, const int n) {
        return std::clamp(int(std::floor(coordinates[d])), 0, n - 1);
      };
      return {index(0, lattice.nx), index(1, lattice.ny), index(2, lattice.nz)};
    }

    /**
     * Round-off must not take a point out of its cell, or its stencil would
     * leave the layer of ghosts.
     */
    Vector3
    clamp_to_cell(Vector3 coordinates, const NodeIndex &cell)
    {
      for (unsigned int d = 0; d < 3; ++d)
        coordinates[d] = std::clamp<double>(
          coordinates[d], cell[d], std::nextafter(cell[d] + 1., 0.));
      return coordinates;
    }
  } // namespace


  MultiplierPoints::MultiplierPoints(const Discretization &discretization)
    : discretization(discretization)
    , particles(std::make_unique<Particles::ParticleHandler<3>>(
        discretization.meshes->pressure_mesh,
        StaticMappingQ1<3>::mapping,
        /* one property, is_node: */ 1))
  {
  }


  MultiplierPoints::~MultiplierPoints() = default;


  void
  MultiplierPoints::place(const std::vector<Point> &points)
  {
    const Lattice &lattice = discretization.lattice;
    const Vector3  size    = lattice.size();

    // On a uniform mesh, arithmetic finds a cell far sooner than a re-sort.
    particles->clear_particles();
    n_points = points.size();
    for (unsigned int p = 0; p < n_points; ++p)
      {
        dealii::Point<3> position(points[p].position);
        for (const unsigned int d : {0, 1})
          position[d] -= size[d] * std::floor(position[d] / size[d] + 0.5);

        const Vector3   coordinates = lattice.coordinates(position);
        const NodeIndex corner      = cell_around(coordinates, lattice);
        const auto      cell = discretization.meshes->pressure_cell_at(corner);
        if (!cell->is_locally_owned())
          continue;

        dealii::Point<3> in_cell;
        for (unsigned int d = 0; d < 3; ++d)
          in_cell[d] = (coordinates[d] - corner[d] + corner[d] % 2) / 2;
        const double is_node = points[p].is_node ? 1 : 0;
        particles->insert_particle(position, in_cell, p, cell, {&is_node, 1});
      }
    particles->update_cached_numbers();
  }


  template <typename Visitor>
  void
  MultiplierPoints::for_each_particle(const Visitor &visit) const
  {
    const Lattice &lattice = discretization.lattice;
    for (const auto &particle : *particles)
      {
        const Vector3 coordinates =
          lattice.coordinates(particle.get_location());
        visit(particle.get_id(),
              clamp_to_cell(coordinates, cell_around(coordinates, lattice)),
              particle.get_properties()[0] != 0);
      }
  }


  template <typename Visitor>
  void
  MultiplierPoints::for_each_entry(const Visitor &visit) const
  {
    for_each_particle(
      [&](const unsigned int p, const Vector3 &at, bool is_node) {
        PointStencil(at, is_node)
          .for_each_node(discretization.lattice,
                         [&](const NodeIndex &node, const double weight) {
                           visit(
                             p, discretization.nodes.local_index(node), weight);
                         });
      });
  }


  PointVector
  MultiplierPoints::interpolate(const VectorField &field) const
  {
    PointVector values(3 * n_points);
    for_each_entry(
      [&](const unsigned int p, const unsigned int n, double weight) {
        for (unsigned int c = 0; c < 3; ++c)
          values[3 * p + c] += weight * field[c].local_element(n);
      });
    sum_over_ranks(values, discretization.communicator);
    return values;
  }


  void
  MultiplierPoints::spread(const PointVector &forces, VectorField &field) const
  {
    for (ScalarField &component : field)
      component.zero_out_ghost_values();
    for_each_entry(
      [&](const unsigned int p, const unsigned int n, double weight) {
        for (unsigned int c = 0; c < 3; ++c)
          field[c].local_element(n) += weight * forces[3 * p + c];
      });
    for (ScalarField &component : field)
      component.compress(VectorOperation::add);
  }


  std::vector<PointStencil>
  MultiplierPoints::gather_stencils() const
  {
    std::vector<double> all(4UL * n_points);
    for_each_particle(
      [&](const std::size_t p, const Vector3 &at, bool is_node) {
        std::copy_n(&at[0], 3, &all[4 * p]);
        all[4 * p + 3] = is_node ? 1 : 0;
      });
    sum_over_ranks(all, discretization.communicator);

    std::vector<PointStencil> stencils;
    stencils.reserve(n_points);
    for (std::size_t i = 0; i < all.size(); i += 4)
      stencils.emplace_back(Vector3({all[i], all[i + 1], all[i + 2]}),
                            all[i + 3] != 0);
    return stencils;
  }
} // namespace OldroydSpheres::internal
