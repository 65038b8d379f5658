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
   *
   * The grad-div term is a second pressure, -gamma div u, which is constant in
   * each velocity cell. Those values follow the nodes' in the same vector. So A
   * stays a Laplacian for each component.
   */
  class StokesMatrices
  {
  public:
    using Matrix = dealii::TrilinosWrappers::SparseMatrix;

    StokesMatrices(const NodeLayout &layout, bool has_grad_div);

    /** See StokesCoefficients. It is zero at first. */
    void
    set_mass_coefficient(double value);

    /** Solve A u = f by AMG and conjugate gradients, starting from @p u. */
    void
    invert_laplacian(const ScalarField &f,
                     ScalarField       &u,
                     double             tolerance) const;

    /** (q, du/dx), (q, du/dy) and (q, du/dz), for u zero on the walls. */
    std::array<Matrix, 3> divergence;

    /** Evaluates the first pressure at the velocity's nodes. */
    Matrix prolongation;

    /** The integral of each shape function, of the first pressure and of the
     * second. */
    ScalarField pressure_mass, cell_volumes;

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
    const bool             has_grad_div;
    const dealii::IndexSet velocities, pressures; ///< This rank's.

    /** (grad v, grad u). The rows of walls and of padding are trivial. */
    Matrix                                    laplacian;
    dealii::TrilinosWrappers::PreconditionAMG multigrid;
    double                                    mass_coefficient = 0;
  };
} // namespace OldroydSpheres::internal
