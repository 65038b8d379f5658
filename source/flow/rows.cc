#include <oldroyd_spheres/flow/rows.h>

#include <deal.II/base/mpi.h>

namespace OldroydSpheres::internal
{
  RowExchange::RowExchange(const NodeMap &nodes)
    : communicator(nodes.communicator())
  {
    const Lattice &lattice = nodes.lattice();
    const Shares   rows    = share_rows(lattice, communicator);
    for (auto *list :
         {&field_counts, &field_offsets, &foreign_counts, &foreign_offsets})
      list->resize(rows.n_ranks);
    pieces.resize(rows.size(rows.me));

    // Tell each rank the (row, first, length) of the pieces that it will get.
    std::map<unsigned int, std::vector<int>> announcements;
    for (const Segment &segment : nodes.owned_segments())
      if (const auto [i, j, k] = segment.first; lattice.is_interior(k))
        {
          const int row       = (k - 1) * lattice.ny + j;
          const int rank      = rows.owner(row);
          const int local_row = row - rows.begin(rank);
          if (rank == rows.me)
            {
              pieces[local_row].push_back(
                {i, segment.length, int(segment.offset), true});
              continue;
            }
          if (field_counts[rank] == 0)
            field_offsets[rank] = int(segment.offset);
          field_counts[rank] += segment.length;

          std::vector<int> &list = announcements[rank];
          list.insert(list.end(), {local_row, i, segment.length});
        }

    int n_foreign = 0;
    for (const auto &[rank, list] :
         dealii::Utilities::MPI::some_to_some(communicator, announcements))
      {
        foreign_offsets[rank] = n_foreign;
        for (unsigned int n = 0; n < list.size(); n += 3)
          {
            pieces[list[n]].push_back(
              {list[n + 1], list[n + 2], n_foreign, false});
            n_foreign += list[n + 2];
          }
        foreign_counts[rank] = n_foreign - foreign_offsets[rank];
      }
    for (std::vector<double> &component : foreign)
      component.resize(n_foreign);
  }


  void
  RowExchange::fetch(const VectorField &field)
  {
    for (unsigned int c = 0; c < 3; ++c)
      MPI_Alltoallv(field[c].begin(),
                    field_counts.data(),
                    field_offsets.data(),
                    MPI_DOUBLE,
                    foreign[c].data(),
                    foreign_counts.data(),
                    foreign_offsets.data(),
                    MPI_DOUBLE,
                    communicator);
  }


  void
  RowExchange::read(const VectorField             &field,
                    const int                      row,
                    const double                   factor,
                    const std::array<double *, 3> &lines) const
  {
    for (unsigned int c = 0; c < 3; ++c)
      for (const Piece &piece : pieces[row])
        {
          const double *const from =
            (piece.is_own ? field[c].begin() : foreign[c].data()) +
            piece.offset;
          std::transform(
            from,
            from + piece.length,
            lines[c] + piece.first,
            [factor](const double value) { return factor * value; });
        }
  }


  void
  RowExchange::write(VectorField                   &field,
                     const int                      row,
                     const std::array<double *, 3> &lines)
  {
    for (unsigned int c = 0; c < 3; ++c)
      for (const Piece &piece : pieces[row])
        std::copy_n(lines[c] + piece.first,
                    piece.length,
                    (piece.is_own ? field[c].begin() : foreign[c].data()) +
                      piece.offset);
  }


  void
  RowExchange::deliver(VectorField &field)
  {
    for (unsigned int c = 0; c < 3; ++c)
      MPI_Alltoallv(foreign[c].data(),
                    foreign_counts.data(),
                    foreign_offsets.data(),
                    MPI_DOUBLE,
                    field[c].begin(),
                    field_counts.data(),
                    field_offsets.data(),
                    MPI_DOUBLE,
                    communicator);
  }
} // namespace OldroydSpheres::internal
