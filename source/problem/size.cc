#include <oldroyd_spheres/coupling/sphere_points.h>
#include <oldroyd_spheres/problem/size.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** What one rank needs for the multipliers and their dense blocks. */
    double
    memory_for_spheres(const Parameters &parameters, const unsigned int n_ranks)
    {
      const double spacing = PointRule::point_spacing(parameters.method);
      const bool   is_published =
        parameters.method.coupling == Parameters::Method::Coupling::published;
      const auto order = [&](const double a) {
        return 3 * (4 * pi * a * a / (spacing * spacing) +
                    (is_published ? 4. / 3 * pi * std::pow(a - 0.5, 3) : 0));
      };

      double bytes = 0;
      for (const Parameters::Sphere &sphere : parameters.spheres)
        {
          const double a = sphere.radius / parameters.domain.cell_size;
          bytes += order(a) * (250 + 200. / n_ranks);
          if (is_published && a <= PointRule::largest_factored_radius)
            bytes += 8 * order(a) * order(a) / n_ranks;
        }

      // A pair's lubrication table is made from a matrix of twice the order.
      const std::set<double> radii = radii_in_cells(parameters);
      if (!is_published && !radii.empty())
        {
          for (const double a : radii)
            bytes += 8 * std::pow(order(a - 0.5), 2) /
                     (radii.size() > 1 ? n_ranks : 1);
          bytes += 8 * (parameters.spheres.size() > 1 ? 4 : 3) *
                   std::pow(order(*radii.rbegin() - 0.5), 2);
        }
      return bytes;
    }
  } // namespace


  Lattice
  lattice_of(const Parameters::Domain &domain)
  {
    return {
      domain.cells[0], domain.cells[1], domain.cells[2], domain.cell_size};
  }


  std::set<double>
  radii_in_cells(const Parameters &parameters)
  {
    std::set<double> radii;
    for (const Parameters::Sphere &sphere : parameters.spheres)
      radii.insert(sphere.radius / parameters.domain.cell_size);
    return radii;
  }


  double
  estimate_memory(const Parameters &parameters, const unsigned int n_ranks)
  {
    const Lattice lattice = lattice_of(parameters.domain);

    // Every rank stores each tree of both meshes, and its eight children if the
    // trees are pressure cells.
    const double trees = double(lattice.nx) * lattice.ny * lattice.nz /
                         std::pow(lattice.widest_tree(), 3);

    // Bytes a node, as measured with deal.II 9.4.
    double per_node = 750 + 12 * 8 + 3 * 8;
    if (parameters.fluid.polymer_viscosity > 0)
      per_node +=
        parameters.method.stencils == Parameters::Method::Stencils::published ?
          30 * 8 :
          38 * 8;
    per_node += parameters.method.solver == Parameters::Method::Solver::uzawa ?
                  2000 :
                  0.375 * lattice.nz + 30;

    const double program = 170e6;
    return program + 2500 * trees +
           per_node * double(lattice.n_nodes()) / n_ranks +
           memory_for_spheres(parameters, n_ranks);
  }
} // namespace OldroydSpheres::internal
