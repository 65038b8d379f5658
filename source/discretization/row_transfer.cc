#include <oldroyd_spheres/discretization/row_transfer.h>

#include <deal.II/base/mpi.h>

#include <map>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** By rank, the offset and the length of one piece after another. */
    using Pieces = std::map<unsigned int, std::vector<int>>;

    std::vector<std::pair<int, MPI_Datatype>>
    make_types(const Pieces &pieces)
    {
      std::vector<std::pair<int, MPI_Datatype>> types;
      for (const auto &[rank, list] : pieces)
        {
          std::vector<int> offsets, lengths;
          for (unsigned int n = 0; n < list.size(); n += 2)
            {
              offsets.push_back(list[n]);
              lengths.push_back(list[n + 1]);
            }
          MPI_Datatype &type =
            types.emplace_back(rank, MPI_DATATYPE_NULL).second;
          MPI_Type_indexed(int(offsets.size()),
                           lengths.data(),
                           offsets.data(),
                           MPI_DOUBLE,
                           &type);
          MPI_Type_commit(&type);
        }
      return types;
    }
  } // namespace


  RowTransfer::RowTransfer(const NodeMap &mesh, const WholeRows &rows)
    : communicator(mesh.communicator())
  {
    const int me = int(dealii::Utilities::MPI::this_mpi_process(communicator));

    Pieces on_mesh, on_rows;
    for (const auto &[first, offset, length] : mesh.owned_segments())
      {
        const auto [rank, start]      = rows.address_of(first[1], first[2]);
        const unsigned int row_offset = start + first[0];
        if (rank == me)
          {
            mesh_side.offsets.push_back(offset);
            row_side.offsets.push_back(row_offset);
            lengths.push_back(length);
            continue;
          }
        on_mesh[rank].insert(on_mesh[rank].end(), {int(offset), length});
        on_rows[rank].insert(on_rows[rank].end(), {int(row_offset), length});
      }
    mesh_side.partners = make_types(on_mesh);
    row_side.partners =
      make_types(dealii::Utilities::MPI::some_to_some(communicator, on_rows));
  }


  RowTransfer::~RowTransfer()
  {
    for (Side *side : {&mesh_side, &row_side})
      for (auto &[rank, type] : side->partners)
        MPI_Type_free(&type);
  }


  void
  RowTransfer::copy(const Side        &from,
                    const ScalarField &source,
                    const Side        &to,
                    ScalarField       &target) const
  {
    constexpr int tag = 1; // deal.II's own begin at 300.

    std::vector<MPI_Request> requests(to.partners.size() +
                                      from.partners.size());
    MPI_Request             *request = requests.data();
    for (const auto &[rank, type] : to.partners)
      MPI_Irecv(target.begin(), 1, type, rank, tag, communicator, request++);
    for (const auto &[rank, type] : from.partners)
      MPI_Isend(source.begin(), 1, type, rank, tag, communicator, request++);

    for (unsigned int n = 0; n < lengths.size(); ++n)
      std::copy_n(source.begin() + from.offsets[n],
                  lengths[n],
                  target.begin() + to.offsets[n]);
    MPI_Waitall(int(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  }
} // namespace OldroydSpheres::internal
