#pragma once

#include <oldroyd_spheres/discretization/whole_rows.h>

namespace OldroydSpheres::internal
{
  /** Copies owned values between p4est's partition and WholeRows. */
  class RowTransfer
  {
  public:
    RowTransfer(const NodeMap &mesh, const WholeRows &rows);
    RowTransfer(const RowTransfer &) = delete;
    ~RowTransfer();

    template <std::size_t n>
    void
    to_rows(const Field<n> &on_mesh, Field<n> &on_rows) const
    {
      for (unsigned int c = 0; c < n; ++c)
        copy(mesh_side, on_mesh[c], row_side, on_rows[c]);
    }

    template <std::size_t n>
    void
    to_mesh(const Field<n> &on_rows, Field<n> &on_mesh) const
    {
      for (unsigned int c = 0; c < n; ++c)
        copy(row_side, on_rows[c], mesh_side, on_mesh[c]);
    }

  private:
    /** The pieces of rows, as they lie in one of the two layouts. */
    struct Side
    {
      /** Those that stay on this rank. */
      std::vector<unsigned int> offsets;

      /** Those that each other rank has in the other layout. */
      std::vector<std::pair<int, MPI_Datatype>> partners;
    };

    void
    copy(const Side        &from,
         const ScalarField &source,
         const Side        &to,
         ScalarField       &target) const;

    MPI_Comm         communicator;
    Side             mesh_side, row_side;
    std::vector<int> lengths; ///< Of the pieces that stay.
  };
} // namespace OldroydSpheres::internal
