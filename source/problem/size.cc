#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/base/memory.h>
#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/coupling/ellipsoid_shell.h>
#include <oldroyd_spheres/coupling/point_rule.h>
#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/discretization/node_layout.h>
#include <oldroyd_spheres/flow/immersed_walls.h>
#include <oldroyd_spheres/parameters/geometry.h>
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

      // Bytes for a body's input, and for each unknown's vectors and stencils.
      constexpr double per_body = 1000, per_unknown = 450;

      double bytes = 0;
      for (const Parameters::Sphere &sphere : parameters.spheres)
        {
          const double h = parameters.domain.cell_size;
          const double a = shape_of(sphere).mean_radius() / h;
          bytes += per_body + order(a) * per_unknown / n_ranks;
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

    /** What one rank needs for the immersed walls. */
    double
    memory_for_walls(const Parameters::Domain &domain,
                     const unsigned int        n_ranks)
    {
      const Channel channel = channel_of(domain);
      double        length  = channel.is_duct() ? channel.perimeter() : 0;
      for (const Ball &cylinder : channel.cylinders)
        length += 2 * pi * cylinder.radius;
      const double order   = 3 * length / domain.cell_size / marker_spacing();
      const int    n_nodes = domain.cells[channel.axis()];

      // Two preconditioners of floats and one more block, then the lines along
      // the axis and the rows through them, and the unit flows.
      const double n_waves =
        std::ceil(1. * count_wall_waves(n_nodes) / n_ranks);
      return order == 0 ?
               0 :
               4 * (2 * n_waves + 1) * order * order + 150 * order * n_nodes +
                 100. * domain.cells[1 - channel.axis()] * domain.cells[2];
    }

    /** Why the nodes cannot be numbered, or nothing. */
    std::string
    lack_of_indices(const Parameters &parameters)
    {
      // The rows' padding has indices too, as have both ends of a mesh.
      const auto [nx, ny, nz] = parameters.domain.cells;
      const std::uint64_t n_nodes =
        (nx + 2ULL * NodeLayout::padding) * (ny + 1ULL) * (nz + 1ULL);

      // The Uzawa solver's matrices are Trilinos's, which has signed indices.
      // It has up to nine pressures for eight nodes.
      const bool is_uzawa =
        parameters.method.solver == Parameters::Method::Solver::uzawa;
      const std::uint64_t indices =
        std::numeric_limits<dealii::types::global_dof_index>::max() /
        (is_uzawa ? 2 : 1);
      const bool has_cell_pressures =
        is_uzawa && MethodTraits(parameters).grad_div > 0;
      const std::uint64_t most = has_cell_pressures ? indices / 9 * 8 : indices;
      if (n_nodes < most)
        return "";
      return "The grid has " + std::to_string(n_nodes) +
             " nodes with its padding, but the 32-bit indices of this deal.II "
             "hold fewer than " +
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
      2 * std::llround(std::ceil(std::round(parameters.domain.size[2] /
                                            parameters.domain.cell_size) *
                                 factor / 2)),
      '.');
  }


  double
  estimate_memory(const Parameters &parameters, const unsigned int n_ranks)
  {
    const Lattice lattice = lattice_of(parameters.domain);

    // All figures are bytes, as measured with deal.II 9.4.
    constexpr double program = 195e6;

    // For each node. A field counts twice if a run can go back to it.
    constexpr double flow = 170, inertia = 100, first_mode = 270,
                     further_mode = 110, viscosity_law = 200;
    const double n_modes = parameters.fluid.modes.size();
    double       per_node =
      flow + (parameters.fluid.viscosity_law ? viscosity_law : 0) +
      (parameters.fluid.has_inertia ? inertia : 0) +
      (n_modes > 0 ? first_mode + (n_modes - 1) * further_mode : 0);
    double per_rank = program + memory_for_spheres(parameters, n_ranks) +
                      memory_for_walls(parameters.domain, n_ranks);

    // The Uzawa solver has matrices, and every rank stores all p4est's trees.
    if (parameters.method.solver == Parameters::Method::Solver::uzawa)
      {
        constexpr double matrices = 2050, tree = 2500;
        per_node += matrices;
        per_rank += tree * lattice.nx * lattice.ny * lattice.nz /
                    std::pow(lattice.widest_tree(), 3);
      }
    return per_rank + per_node * double(lattice.n_nodes()) / n_ranks;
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
