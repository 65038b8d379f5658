#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/flow/rigid_body_solver.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <numeric>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  namespace
  {
    using Rows = std::array<types::global_dof_index, 6>;

    constexpr unsigned int most_iterations = 50;
    constexpr unsigned int widest_overlap  = 256;

    /** The matrix takes the bodies in the order of their owners. */
    PerBody<Rows>
    number_rows(const std::shared_ptr<const BodyPartition> &partition)
    {
      const int n_owned = int(partition->owned.size());
      int       end     = 0;
      MPI_Scan(&n_owned, &end, 1, MPI_INT, MPI_SUM, partition->communicator);

      PerBody<Rows> rows(partition);
      for (int n = 0; n < n_owned; ++n)
        std::iota(rows.values[n].begin(),
                  rows.values[n].end(),
                  6 * (end - n_owned + n));
      rows.update_ghosts();
      return rows;
    }

    IndexSet
    set_of(const PerBody<Rows> &rows, const std::vector<int> &bodies)
    {
      IndexSet set(6 * rows.partition->n_bodies);
      for (const int s : bodies)
        set.add_range(rows[s].front(), rows[s].back() + 1);
      set.compress();
      return set;
    }
  } // namespace


  struct RigidBodySolver::Matrix
  {
    /** Factor the own rows, and so many layers of neighbors around them. */
    void
    factor(const unsigned int n_layers)
    {
      overlap = n_layers;
      factors.initialize(
        entries,
        TrilinosWrappers::PreconditionBlockwiseDirect::AdditionalData(overlap));
    }

    TrilinosWrappers::SparseMatrix                entries;
    TrilinosWrappers::PreconditionBlockwiseDirect factors;
    unsigned int                                  overlap = 0;
    TrilinosWrappers::MPI::Vector                 f, U;
  };


  RigidBodySolver::RigidBodySolver(const PerBody<Matrix6> &D,
                                   const RigidBodySystem  &system,
                                   const double            tolerance)
    : matrix(std::make_unique<Matrix>())
    , scales(D.partition)
    , tolerance(tolerance)
  {
    MPI_Comm communicator = D.communicator();
    for (const int s : D.owned())
      for (unsigned int i = 0; i < 6; ++i)
        scales[s][i] = system.prescribed[s][i] ? 0 : 1 / std::sqrt(D[s][i][i]);
    scales.update_ghosts();

    std::map<std::pair<int, int>, Matrix6> blocks;
    for (const int s : D.owned())
      blocks[{s, s}] = D[s];
    for (const auto &[row, column, values] : system.blocks)
      blocks[{row, column}] += values;

    bool is_finite = true;
    for (auto &[place, values] : blocks)
      {
        const auto [row, column] = place;
        const Vector6 &left = scales[row], &right = scales[column];
        const bool is_own_diagonal = row == column && D.partition->owns(row);
        for (unsigned int i = 0; i < 6; ++i)
          {
            values[i] = left[i] * schur_product(values[i], right);
            if (is_own_diagonal && left[i] == 0)
              values[i][i] = 1;
          }
        is_finite = is_finite && std::isfinite(values.norm());
      }
    if (on_any_rank(!is_finite, communicator))
      throw StepError("The spheres' equations are no longer finite. "
                      "Lower Time/Step.");

    const PerBody<Rows>    rows  = number_rows(D.partition);
    const IndexSet         owned = set_of(rows, D.owned());
    DynamicSparsityPattern pattern(set_of(rows, D.known()));
    for (const auto &[place, values] : blocks)
      for (const auto row : rows[place.first])
        pattern.add_entries(
          row, rows[place.second].begin(), rows[place.second].end(), true);

    matrix->entries.reinit(owned, pattern, communicator, /* exchange = */ true);
    for (const auto &[place, values] : blocks)
      for (unsigned int i = 0; i < 6; ++i)
        matrix->entries.add(rows[place.first][i],
                            6,
                            rows[place.second].data(),
                            &values[i][0],
                            false);
    matrix->entries.compress(VectorOperation::add);

    matrix->factor(1);
    matrix->f.reinit(owned, communicator);
    matrix->U.reinit(matrix->f);
  }


  RigidBodySolver::~RigidBodySolver() = default;


  PerBody<Vector6>
  RigidBodySolver::solve(PerBody<Vector6> loads) const
  {
    const unsigned int n_rows = 6 * loads.owned().size();
    loads.add_to_owners();

    auto &[entries, factors, overlap, f, U] = *matrix;
    double size = 0; // BLAS would sum in an order that depends on the address.
    for (unsigned int i = 0; i < n_rows; ++i)
      {
        f.begin()[i] = scales.values[i / 6][i % 6] * loads.values[i / 6][i % 6];
        size += std::abs(f.begin()[i]);
      }
    size = over_ranks(MPI_SUM, size, loads.communicator());

    // The caller sees a load that is not finite in the result.
    U = 0;
    if (size > 1e-290 && std::isfinite(size))
      for (f /= size;;)
        try
          {
            SolverControl control(
              most_iterations, tolerance * f.l2_norm(), false, false);
            SolverCG<TrilinosWrappers::MPI::Vector>(control).solve(
              entries, U, f, factors);
            break;
          }
        catch (const SolverControl::NoConvergence &)
          {
            // Chains of stiff contacts reach from rank to rank.
            if (overlap >= widest_overlap)
              throw StepError("The spheres' equations cannot be solved. Raise "
                              "Method/Tolerance, or lower Time/Step.");
            matrix->factor(2 * overlap);
          }

    PerBody<Vector6> velocities(loads.partition);
    for (unsigned int i = 0; i < n_rows; ++i)
      velocities.values[i / 6][i % 6] =
        size * scales.values[i / 6][i % 6] * U.begin()[i];
    velocities.update_ghosts();
    return velocities;
  }
} // namespace OldroydSpheres::internal
