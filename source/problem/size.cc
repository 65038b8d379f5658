#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/base/memory.h>
#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/coupling/ellipsoid_shell.h>
#include <oldroyd_spheres/coupling/point_rule.h>
#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/problem/size.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/types.h>

#include <limits>
#include <map>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** What one rank needs for the true-size shells and their blocks. */
    double
    memory_for_shells(const Parameters  &parameters,
                      const double       spacing,
                      const unsigned int n_ranks)
    {
      std::map<std::array<double, 3>, double> bodies_on_rank;
      for (const Parameters::Sphere &sphere : parameters.spheres)
        {
          const Vector3 a =
            shape_of(sphere).semi_axes / parameters.domain.cell_size;
          bodies_on_rank[{a[0], a[1], a[2]}] += 1. / n_ranks;
        }

      // A rank has the shells of its spheres and of about three ghosts for
      // each, and blocks of twice the size. An ellipsoid keeps half of what it
      // takes to make its block.
      double kept = 0, largest = 0;
      for (const auto &[a, count] : bodies_on_rank)
        if (a[0] == a[1] && a[1] == a[2])
          kept += (std::min(4 * count, 1.) + 2 * std::min(count, 1.)) *
                  Shell::bytes(a[0], spacing);
        else
          {
            const double bytes =
              EllipsoidShell::bytes(Vector3({a[0], a[1], a[2]}), spacing);
            kept += std::min(count, 1.) * bytes / 2;
            largest = std::max(largest, bytes);
          }
      return kept + largest;
    }

    /** What one rank needs for the multipliers and their dense blocks. */
    double
    memory_for_spheres(const Parameters &parameters, const unsigned int n_ranks)
    {
      const MethodTraits method(parameters);
      const double       spacing = method.point_spacing;
      const auto         order   = [&](const double a) {
        return 3 *
               (4 * pi * a * a / (spacing * spacing) +
                (method.fills_bodies ? 4. / 3 * pi * std::pow(a - 0.5, 3) : 0));
      };

      double bytes = 0;
      for (const Parameters::Sphere &sphere : parameters.spheres)
        {
          const double h = parameters.domain.cell_size;
          const double a = shape_of(sphere).mean_radius() / h;
          bytes += 1000 + order(a) * 450 / n_ranks;
          if (method.fills_bodies && is_factored(shape_of(sphere), h))
            bytes += 8 * order(a) * order(a) / n_ranks;
        }

      // A pair's lubrication table is made from a matrix of twice the order.
      const std::set<double> radii = radii_in_cells(parameters);
      if (!method.fills_bodies && !radii.empty())
        bytes += memory_for_shells(parameters, spacing, n_ranks) +
                 8 * (parameters.spheres.size() > 1 ? 4 : 3) *
                   std::pow(order(*radii.rbegin() - 0.5), 2);
      return bytes;
    }

    /** Why the nodes cannot be numbered, or nothing. */
    std::string
    lack_of_indices(const Parameters &parameters)
    {
      // The meshes number both ends of a periodic direction.
      const auto [nx, ny, nz]     = parameters.domain.cells;
      const std::uint64_t n_nodes = (nx + 1ULL) * (ny + 1ULL) * (nz + 1ULL);

      // The Uzawa solver's matrices are Trilinos's, which has signed indices.
      const bool is_uzawa =
        parameters.method.solver == Parameters::Method::Solver::uzawa;
      const std::uint64_t most =
        std::numeric_limits<dealii::types::global_dof_index>::max() /
        (is_uzawa ? 2 : 1);
      if (n_nodes < most)
        return "";
      return "The grid has " + std::to_string(n_nodes) +
             " nodes, but the 32-bit indices of this deal.II hold fewer than " +
             std::to_string(most) + (is_uzawa ? " with the Uzawa solver" : "") +
             ", on any number of ranks. Lower Domain/Cells across the gap or "
             "Domain/Size.";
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
      radii.insert(shape_of(sphere).least_radius() /
                   parameters.domain.cell_size);
    return radii;
  }


  std::string
  finer_grid(const Parameters &parameters, const double factor)
  {
    return sentence(
      "Raise Domain/Cells across the gap to at least ",
      2 * std::llround(std::ceil(parameters.domain.cells[2] * factor / 2)),
      '.');
  }


  double
  estimate_memory(const Parameters &parameters, const unsigned int n_ranks)
  {
    const Lattice lattice = lattice_of(parameters.domain);

    // Every rank stores each tree of both meshes, and its eight children if the
    // trees are pressure cells.
    const double trees = double(lattice.nx) * lattice.ny * lattice.nz /
                         std::pow(lattice.widest_tree(), 3);

    // Bytes a node, as measured with deal.II 9.4. With the Fourier solver, the
    // fields take the place of the velocity mesh's cells.
    double fields = 12 * 8 + 3 * 8;
    if (parameters.fluid.polymer_viscosity > 0)
      fields += MethodTraits(parameters).is_semi_lagrangian ? 38 * 8 : 30 * 8;

    if (parameters.fluid.has_inertia)
      fields += 7 * 8;

    // The state that a run can go back to.
    if (parameters.fluid.polymer_viscosity > 0 || parameters.fluid.has_inertia)
      fields += (parameters.fluid.polymer_viscosity > 0 ? 14 : 6) * 8;

    // A further mode has three factors, with padding and ghosts.
    const double of_modes =
      22 * 8 * std::max(0., double(parameters.fluid.modes.size()) - 1);
    const double per_node =
      parameters.method.solver == Parameters::Method::Solver::uzawa ?
        750 + 2000 + fields :
        std::max(800., 250 + fields);

    const double program = 170e6;
    return program + 2500 * trees +
           (per_node + of_modes) * double(lattice.n_nodes()) / n_ranks +
           memory_for_spheres(parameters, n_ranks);
  }


  void
  check_size(const Parameters &parameters, MPI_Comm communicator)
  {
    const unsigned int n_ranks =
      dealii::Utilities::MPI::n_mpi_processes(communicator);
    const std::string lack = lack_of_indices(parameters);
    try
      {
        check_memory(estimate_memory(parameters, n_ranks), communicator);
      }
    catch (const InputError &error)
      {
        // Nobody should ask for more nodes, only to meet the other limit.
        throw InputError(error.what() + (lack.empty() ? "" : ' ' + lack));
      }
    if (!lack.empty())
      throw InputError(lack);
  }
} // namespace OldroydSpheres::internal
