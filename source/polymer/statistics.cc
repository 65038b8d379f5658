#include <oldroyd_spheres/polymer/statistics.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/symmetric_tensor.h>

#include <numeric>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Positive if and only if all of C's eigenvalues lie above @p bound. */
    double
    margin_above(const Symmetric &C, const double bound)
    {
      const Symmetric X = C - Symmetric{bound, bound, bound};
      return std::min(std::min(X.xx, adjugate(X).zz), determinant(X));
    }

    /** Marks the nodes whose least eigenvalue or trace passes its bound. */
    [[gnu::flatten]] void
    mark_records(const Tensors C,
                 const int     n,
                 const double  lowest,
                 const double  highest,
                 BatchValues  &marks)
    {
      OLDROYD_SPHERES_INDEPENDENT
      for (int i = 0; i < n; ++i)
        marks[i] =
          std::min(margin_above(C[i], lowest), highest - trace(C[i])) < 0 ? 1 :
                                                                            0;
    }

    double
    smallest_eigenvalue(const Symmetric &C)
    {
      // Unlike the closed formula, this keeps its digits near the identity.
      const dealii::SymmetricTensor<2, 3> tensor(
        {C.xx, C.yy, C.zz, C.xy, C.xz, C.yz});
      return eigenvectors(tensor).back().first;
    }

    /** Differences below this are round-off, and not worth a closer look. */
    constexpr double nearly_one = 1 - 1e-12;
  } // namespace


  void
  PolymerStatistics::add(const NodeBatch  &batch,
                         const NodeLayout &layout,
                         const Tensors     C,
                         const Tensors     A,
                         const Tensors     stress)
  {
    const Lattice &lattice = layout.lattice;
    const int      n = batch.length, k = batch.first[2];
    const auto     node = [&](const int i) {
      return NodeIndex{batch.first[0] + i, batch.first[1], k};
    };

    const auto in_fluid = [&](const int c) {
      return layout.region.sum(batch.first, stress.c[c], n);
    };
    const Symmetric total = {
      in_fluid(0), in_fluid(1), in_fluid(2), 0, in_fluid(4), 0};
    const double per_plane = 1. / lattice.nx / lattice.ny;
    mean_stress            = mean_stress + (lattice.is_interior(k) ? 1 : 0.5) /
                                  layout.region.n_cells * total;
    for (const int to_wall : {k, lattice.nz - k})
      if (to_wall < 3)
        near_walls[to_wall] += per_plane / 2 * total.xz;

    // Any NaN in C reaches the last entry of its factor.
    if (!std::isfinite(sum(A.c[2], n) + trace(total)))
      {
        has_failed = true;
        for (int i = 0; i < n; ++i)
          if (!std::isfinite(A[i].zz + trace(stress[i])))
            failed_node = node(i);
        return;
      }

    // Eigenvalues are costly. Sift out the few nodes that may set a record.
    if (trace(longest) == 0)
      min_eigenvalue = smallest_eigenvalue(C[0]);
    BatchValues is_record;
    mark_records(C, n, nearly_one * min_eigenvalue, trace(longest), is_record);
    if (sum(is_record.data(), n) == 0)
      return;

    for (int i = 0; i < n; ++i)
      if (is_record[i] > 0)
        {
          if (margin_above(C[i], nearly_one * min_eigenvalue) < 0)
            min_eigenvalue =
              std::min(min_eigenvalue, smallest_eigenvalue(C[i]));
          if (trace(C[i]) > trace(longest))
            {
              longest      = C[i];
              longest_node = node(i);
            }
        }
  }


  void
  PolymerStatistics::combine(MPI_Comm communicator)
  {
    std::vector<PolymerStatistics> shares(
      dealii::Utilities::MPI::n_mpi_processes(communicator));
    MPI_Allgather(this,
                  sizeof(*this),
                  MPI_BYTE,
                  shares.data(),
                  sizeof(*this),
                  MPI_BYTE,
                  communicator);

    *this = {};
    for (const PolymerStatistics &share : shares)
      {
        mean_stress = mean_stress + share.mean_stress;
        for (unsigned int k = 0; k < near_walls.size(); ++k)
          near_walls[k] += share.near_walls[k];
        min_eigenvalue = std::min(min_eigenvalue, share.min_eigenvalue);
        if (trace(share.longest) > trace(longest))
          {
            longest      = share.longest;
            longest_node = share.longest_node;
          }
        if (share.has_failed)
          {
            has_failed  = true;
            failed_node = share.failed_node;
          }
      }
  }
} // namespace OldroydSpheres::internal
