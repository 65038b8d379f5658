#pragma once

#include <oldroyd_spheres/discretization/node_layout.h>

#include <deal.II/grid/tria.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace OldroydSpheres::internal
{
  /**
   * The Stokes operators, assembled cell by cell. This alone needs the cells of
   * the velocity mesh, and frees them again.
   *
   * Velocities have the NodeLayout. Pressures are numbered as the nodes of the
   * coarsened lattice, and split evenly among the ranks.
   */
  class StokesMatrices
  {
  public:
    using Matrix = dealii::TrilinosWrappers::SparseMatrix;

    explicit StokesMatrices(const NodeLayout &layout);

    /** Of the Laplacian: see symbols.h. It is zero at first. */
    void
    set_mass_coefficient(double value);

    /** Solve A u = f by AMG and conjugate gradients, starting from @p u. */
    void
    invert_laplacian(const ScalarField &f,
                     ScalarField       &u,
                     double             tolerance) const;

    /** (q, du/dx), (q, du/dy) and (q, du/dz), for u zero on the walls. */
    std::array<Matrix, 3> divergence;

    /** Evaluates a pressure at the velocity's nodes. */
    Matrix prolongation;

    /** The integral of each pressure shape function. */
    ScalarField pressure_mass;

  private:
    void
    allocate(const dealii::Triangulation<3> &mesh);

    void
    assemble(const dealii::Triangulation<3> &mesh);

    void
    make_prolongation();

    void
    make_multigrid();

    const NodeLayout      &layout;
    const dealii::IndexSet velocities, pressures; ///< This rank's.

    /** (grad v, grad u). The rows of walls and of padding are trivial. */
    Matrix                                    laplacian;
    dealii::TrilinosWrappers::PreconditionAMG multigrid;
    double                                    mass_coefficient = 0;
  };
} // namespace OldroydSpheres::internal
