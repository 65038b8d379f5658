#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/flow/stokes_matrices.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

#include <utility>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  namespace
  {
    /** Multigrid needs a few dozen at any size. */
    constexpr unsigned int most_multigrid_iterations = 500;

    void
    make_velocity_mesh(const Lattice &lattice, Triangulation<3> &mesh)
    {
      const int      width = lattice.widest_tree();
      const Point<3> corner(lattice.size() / 2);
      GridGenerator::subdivided_hyper_rectangle(mesh,
                                                {unsigned(lattice.nx / width),
                                                 unsigned(lattice.ny / width),
                                                 unsigned(lattice.nz / width)},
                                                -corner,
                                                corner);
      for (int edge = width; edge > 1; edge /= 2)
        mesh.refine_global();
    }

    types::global_dof_index
    pressure_index(const NodeIndex &node, const Lattice &lattice)
    {
      const Lattice coarse = lattice.coarsened();
      return coarse.ordinal(coarse.wrap(node));
    }

    /** The unknowns of a velocity cell and of the pressure cell around it. */
    struct CellUnknowns
    {
      CellUnknowns(const Triangulation<3>::active_cell_iterator &cell,
                   const NodeLayout                             &layout,
                   const bool                                    has_grad_div)
      {
        const auto [i, j, k] = layout.lattice.nearest_node(cell->vertex(0));
        place_in_parent      = Point<3>(i % 2, j % 2, k % 2);

        for (int v = 0; v < 8; ++v)
          {
            const int x = v % 2, y = v / 2 % 2, z = v / 4;
            pressure.push_back(pressure_index({i / 2 + x, j / 2 + y, k / 2 + z},
                                              layout.lattice));
            if (layout.lattice.is_interior(k + z))
              {
                vertices.push_back(v);
                velocity.push_back(layout.global_index({i + x, j + y, k + z}));
              }
          }
        if (has_grad_div)
          pressure.push_back(layout.lattice.coarsened().n_nodes() +
                             layout.lattice.ordinal({i, j, k}));
      }

      Point<3>                             place_in_parent;
      std::vector<unsigned int>            vertices; ///< Those off the walls.
      std::vector<types::global_dof_index> velocity;
      std::vector<types::global_dof_index>
        pressure; ///< The cell's own comes last.
    };

    types::global_dof_index
    count_pressures(const Lattice &lattice, const bool has_grad_div)
    {
      return lattice.coarsened().n_nodes() +
             (has_grad_div ?
                types::global_dof_index(lattice.nx) * lattice.ny * lattice.nz :
                0);
    }
  } // namespace


  StokesMatrices::StokesMatrices(const NodeLayout &layout,
                                 const bool        has_grad_div)
    : layout(layout)
    , has_grad_div(has_grad_div)
    , velocities(layout.partitioner->locally_owned_range())
    , pressures(Utilities::MPI::create_evenly_distributed_partitioning(
        layout.communicator,
        count_pressures(layout.lattice, has_grad_div)))
  {
    parallel::distributed::Triangulation<3> mesh(layout.communicator);
    make_velocity_mesh(layout.lattice, mesh);
    allocate(mesh);
    assemble(mesh);
    make_prolongation();
    make_multigrid();
  }


  void
  StokesMatrices::set_mass_coefficient(const double value)
  {
    if (std::exchange(mass_coefficient, value) == value)
      return;

    // A node has h / 3 from each of its eight cells.
    for (const auto dof : velocities)
      laplacian.set(dof, dof, (8. / 3 + mass_coefficient) * layout.lattice.h);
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
  StokesMatrices::allocate(const Triangulation<3> &mesh)
  {
    MPI_Comm                          communicator = layout.communicator;
    TrilinosWrappers::SparsityPattern square(
      velocities, velocities, communicator),
      oblong(pressures, velocities, communicator);

    for (const auto dof : velocities)
      square.add(dof, dof);
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          const CellUnknowns unknowns(cell, layout, has_grad_div);
          const auto        &columns = unknowns.velocity;
          for (const auto row : unknowns.velocity)
            square.add_entries(row, columns.begin(), columns.end());
          for (const auto row : unknowns.pressure)
            oblong.add_entries(row, columns.begin(), columns.end());
        }
    square.compress();
    oblong.compress();

    laplacian.reinit(square);
    for (Matrix &matrix : divergence)
      matrix.reinit(oblong);
  }


  void
  StokesMatrices::assemble(const Triangulation<3> &mesh)
  {
    const FE_Q<3>   element(1);
    const QGauss<3> quadrature(2);
    FEValues<3> fe(element, quadrature, update_gradients | update_JxW_values);

    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          fe.reinit(cell);
          const CellUnknowns unknowns(cell, layout, has_grad_div);
          const unsigned int n = unknowns.vertices.size();

          FullMatrix<double>              A(n, n);
          std::vector<FullMatrix<double>> B(
            3, FullMatrix<double>(unknowns.pressure.size(), n));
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
              for (unsigned int i = 0; i < unknowns.pressure.size(); ++i)
                {
                  const double q_dx =
                    (i < 8 ? element.shape_value(i, in_parent) : 1) * fe.JxW(q);

                  for (unsigned int j = 0; j < n; ++j)
                    for (unsigned int c = 0; c < 3; ++c)
                      B[c](i, j) += gradient(j)[c] * q_dx;
                }
            }

          laplacian.add(unknowns.velocity, A);
          for (unsigned int c = 0; c < 3; ++c)
            divergence[c].add(unknowns.pressure, unknowns.velocity, B[c]);
        }
    for (Matrix &matrix : divergence)
      matrix.compress(VectorOperation::add);
    laplacian.compress(VectorOperation::add);

    for (const auto dof : velocities)
      if (laplacian.row_length(dof) == 1)
        laplacian.set(dof, dof, layout.lattice.h);
    laplacian.compress(VectorOperation::insert);
  }


  void
  StokesMatrices::make_prolongation()
  {
    const Lattice                    &lattice = layout.lattice;
    TrilinosWrappers::SparsityPattern pattern(
      velocities, pressures, layout.communicator);

    // A velocity node lies midway between 1, 2, 4 or 8 pressure nodes.
    const auto for_each_entry = [&](const auto &visit) {
      for (const auto &[first, offset, length] : layout.rows)
        for (int i = 0, j = first[1], k = first[2]; i < length; ++i)
          for (int v = 0; v < 8; ++v)
            visit(layout.global_index({i, j, k}),
                  pressure_index(
                    {(i + v % 2) / 2, (j + v / 2 % 2) / 2, (k + v / 4) / 2},
                    lattice));
    };
    for_each_entry([&](auto row, auto column) { pattern.add(row, column); });
    pattern.compress();
    prolongation.reinit(pattern);
    for_each_entry(
      [&](auto row, auto column) { prolongation.add(row, column, 1. / 8); });
    prolongation.compress(VectorOperation::add);

    Field<1> volumes;
    layout.initialize(volumes);
    for (const auto &[first, offset, length] : layout.rows)
      std::fill_n(volumes[0].begin() + offset,
                  length,
                  std::pow(lattice.h, 3) /
                    (lattice.is_interior(first[2]) ? 1 : 2));

    pressure_mass.reinit(pressures, layout.communicator);
    prolongation.Tvmult(pressure_mass, volumes[0]);

    cell_volumes.reinit(pressure_mass);
    for (const auto dof : pressures)
      if (dof >= count_pressures(lattice, false))
        cell_volumes(dof) = std::pow(lattice.h, 3);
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
        SolverControl control(
          most_multigrid_iterations, tolerance * norm, false, false);
        SolverCG<ScalarField>(control).solve(laplacian, u, f, multigrid);
      }
    catch (const SolverControl::NoConvergence &)
      {
        throw StepError("A Poisson problem of the Uzawa solver did not "
                        "converge. Raise Method/Tolerance or lower Time/Step.");
      }
  }
} // namespace OldroydSpheres::internal
