#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/discretization/meshes.h>
#include <oldroyd_spheres/flow/stokes_matrices.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparsity_tools.h>

#include <utility>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  namespace
  {
    /** The unknowns of a velocity cell and of the pressure cell around it. */
    struct CellUnknowns
    {
      CellUnknowns(const DoFHandler<3>::active_cell_iterator &cell,
                   const Discretization                      &discretization)
      {
        const auto [i, j, k] =
          discretization.lattice.nearest_node(cell->vertex(0));
        place_in_parent = Point<3>(i % 2, j % 2, k % 2);

        for (int v = 0; v < 8; ++v)
          {
            const int x = v % 2, y = v / 2 % 2, z = v / 4;
            pressure.push_back(discretization.pressure_nodes.global_index(
              {i / 2 + x, j / 2 + y, k / 2 + z}));
            if (discretization.lattice.is_interior(k + z))
              {
                vertices.push_back(v);
                velocity.push_back(
                  discretization.nodes.global_index({i + x, j + y, k + z}));
              }
          }
      }

      Point<3>                             place_in_parent;
      std::vector<unsigned int>            vertices; ///< Those off the walls.
      std::vector<types::global_dof_index> velocity;
      std::vector<types::global_dof_index> pressure;
    };
  } // namespace


  StokesMatrices::StokesMatrices(const Discretization &discretization)
    : discretization(discretization)
  {
    allocate();
    assemble();
    make_multigrid();
  }


  void
  StokesMatrices::set_mass_coefficient(const double new_mass_coefficient)
  {
    if (std::exchange(mass_coefficient, new_mass_coefficient) ==
        new_mass_coefficient)
      return;

    // A node has h / 3 from each of its eight cells.
    for (const auto dof : laplacian.locally_owned_range_indices())
      laplacian.set(
        dof, dof, (8. / 3 + mass_coefficient) * discretization.lattice.h);
    laplacian.compress(VectorOperation::insert);
    make_multigrid();
  }


  void
  StokesMatrices::make_multigrid()
  {

    // On cubes, the entries between face neighbors vanish and the others are
    // 1/16 or 1/32 of the diagonal. All of those must count as strong.
    TrilinosWrappers::PreconditionAMG::AdditionalData settings;
    settings.aggregation_threshold = 0.01;
    settings.smoother_sweeps       = 2;
    multigrid.initialize(laplacian, settings);
  }


  void
  StokesMatrices::allocate()
  {
    const Meshes   &meshes     = *discretization.meshes;
    const IndexSet &velocities = meshes.velocity_dofs.locally_owned_dofs();
    const IndexSet &pressures  = meshes.pressure_dofs.locally_owned_dofs();
    const IndexSet  relevant_velocities =
      DoFTools::extract_locally_relevant_dofs(meshes.velocity_dofs);
    const IndexSet relevant_pressures =
      DoFTools::extract_locally_relevant_dofs(meshes.pressure_dofs);

    DynamicSparsityPattern square(
      velocities.size(), velocities.size(), relevant_velocities);
    DynamicSparsityPattern oblong(
      pressures.size(), velocities.size(), relevant_pressures);

    for (const auto dof : velocities)
      square.add(dof, dof);
    for (const auto &cell : meshes.velocity_dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          const CellUnknowns unknowns(cell, discretization);
          for (const auto column : unknowns.velocity)
            {
              for (const auto row : unknowns.velocity)
                square.add(row, column);
              for (const auto row : unknowns.pressure)
                oblong.add(row, column);
            }
        }

    MPI_Comm communicator = discretization.communicator;
    SparsityTools::distribute_sparsity_pattern(
      square, velocities, communicator, relevant_velocities);
    SparsityTools::distribute_sparsity_pattern(
      oblong, pressures, communicator, relevant_pressures);

    laplacian.reinit(velocities, velocities, square, communicator);
    for (TrilinosWrappers::SparseMatrix &matrix : divergence)
      matrix.reinit(pressures, velocities, oblong, communicator);
    discretization.pressure_nodes.initialize(pressure_mass);
  }


  void
  StokesMatrices::assemble()
  {
    const Meshes   &meshes = *discretization.meshes;
    const QGauss<3> quadrature(2);
    FEValues<3>     fe(
      meshes.element, quadrature, update_gradients | update_JxW_values);

    for (const auto &cell : meshes.velocity_dofs.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          fe.reinit(cell);
          const CellUnknowns unknowns(cell, discretization);
          const unsigned int n = unknowns.vertices.size();

          FullMatrix<double>              A(n, n);
          std::vector<FullMatrix<double>> B(3, FullMatrix<double>(8, n));
          for (const unsigned int q : fe.quadrature_point_indices())
            {
              const auto gradient = [&](const unsigned int i) {
                return fe.shape_grad(unknowns.vertices[i], q);
              };
              for (unsigned int i = 0; i < n; ++i)
                for (unsigned int j = 0; j < n; ++j)
                  A(i, j) += gradient(i) * gradient(j) * fe.JxW(q);

              const Point<3> in_parent =
                (unknowns.place_in_parent + quadrature.point(q)) / 2;
              for (unsigned int i = 0; i < 8; ++i)
                {
                  const double q_dx =
                    meshes.element.shape_value(i, in_parent) * fe.JxW(q);
                  pressure_mass[unknowns.pressure[i]] += q_dx;
                  for (unsigned int j = 0; j < n; ++j)
                    for (unsigned int c = 0; c < 3; ++c)
                      B[c](i, j) += gradient(j)[c] * q_dx;
                }
            }

          laplacian.add(unknowns.velocity, A);
          for (unsigned int c = 0; c < 3; ++c)
            divergence[c].add(unknowns.pressure, unknowns.velocity, B[c]);
        }
    pressure_mass.compress(VectorOperation::add);
    for (TrilinosWrappers::SparseMatrix &matrix : divergence)
      matrix.compress(VectorOperation::add);
    laplacian.compress(VectorOperation::add);

    for (const auto dof : meshes.velocity_dofs.locally_owned_dofs())
      if (laplacian.row_length(dof) == 1)
        laplacian.set(dof, dof, discretization.lattice.h);
    laplacian.compress(VectorOperation::insert);
  }


  void
  StokesMatrices::invert_laplacian(const ScalarField &f,
                                   ScalarField       &u,
                                   const double       tolerance) const
  {
    const double norm = f.l2_norm();
    if (norm == 0)
      {
        u = 0;
        return;
      }

    try
      {
        SolverControl control(500, tolerance * norm, false, false);
        SolverCG<ScalarField>(control).solve(laplacian, u, f, multigrid);
      }
    catch (const SolverControl::NoConvergence &)
      {
        throw StepError("A Poisson problem of the Uzawa solver did not "
                        "converge. Raise Method/Tolerance or lower Time/Step.");
      }
  }
} // namespace OldroydSpheres::internal
