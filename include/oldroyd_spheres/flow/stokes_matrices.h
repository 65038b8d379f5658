#pragma once

#include <oldroyd_spheres/discretization/discretization.h>

#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace OldroydSpheres::internal
{
  /** The Stokes operators, assembled cell by cell. */
  class StokesMatrices
  {
  public:
    explicit StokesMatrices(const Discretization &discretization);

    /** Of the Laplacian: see symbols.h. It is zero at first. */
    void
    set_mass_coefficient(double new_mass_coefficient);

    /** Solve A u = f by AMG and conjugate gradients, starting from @p u. */
    void
    invert_laplacian(const ScalarField &f,
                     ScalarField       &u,
                     double             tolerance) const;

    /** (q, du/dx), (q, du/dy) and (q, du/dz), for u zero on the walls. */
    std::array<dealii::TrilinosWrappers::SparseMatrix, 3> divergence;

    /** The integral of each pressure shape function. */
    ScalarField pressure_mass;

  private:
    void
    allocate();

    void
    assemble();

    void
    make_multigrid();

    const Discretization &discretization;

    /** (grad v, grad u). Rows of walls and periodic twins are trivial. */
    dealii::TrilinosWrappers::SparseMatrix    laplacian;
    dealii::TrilinosWrappers::PreconditionAMG multigrid;
    double                                    mass_coefficient = 0;
  };
} // namespace OldroydSpheres::internal
