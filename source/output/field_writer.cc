#include <oldroyd_spheres/discretization/meshes.h>
#include <oldroyd_spheres/output/collective.h>
#include <oldroyd_spheres/output/field_writer.h>
#include <oldroyd_spheres/output/time_stamp.h>

#include <deal.II/base/data_out_base.h>

#include <locale>
#include <sstream>

namespace OldroydSpheres::internal
{
  using namespace dealii;

  namespace
  {
    using Patch = DataOutBase::Patch<3, 3>;
    using Cell  = Meshes::Triangulation::cell_iterator;

    /** Keeps the memory for output small beside that of the run. */
    constexpr std::size_t nodes_per_file = 100000;

    /** The arrays' names, and how their components belong together. */
    struct Layout
    {
      explicit Layout(const unsigned int n_modes)
      {
        using namespace DataComponentInterpretation;
        add("velocity", 3, component_is_part_of_vector);
        names.emplace_back("pressure");
        add("conformation", 9, component_is_part_of_tensor);
        add("polymer_stress", 9, component_is_part_of_tensor);
        for (unsigned int m = 1; m < n_modes; ++m)
          add("conformation_" + std::to_string(m),
              9,
              component_is_part_of_tensor);
      }

      using Kind = DataComponentInterpretation::DataComponentInterpretation;

      void
      add(const std::string &name, const unsigned int size, const Kind kind)
      {
        ranges.emplace_back(names.size(), names.size() + size - 1, name, kind);
        names.insert(names.end(), size, name);
      }

      std::vector<std::string> names;
      std::vector<std::tuple<unsigned int, unsigned int, std::string, Kind>>
        ranges;
    };

    bool
    is_wholly_owned(const Cell &cell)
    {
      if (cell->is_active())
        return cell->is_locally_owned();
      const auto children = cell->child_iterators();
      return std::all_of(children.begin(), children.end(), is_wholly_owned);
    }

    /**
     * A patch for each velocity cell would repeat each node eight times. So
     * collect the largest ancestors that this rank owns wholly.
     */
    void
    collect_blocks(const Cell        &cell,
                   const double       largest_edge,
                   std::vector<Cell> &blocks)
    {
      if (cell->extent_in_direction(0) < largest_edge && is_wholly_owned(cell))
        blocks.push_back(cell);
      else if (cell->has_children())
        for (const Cell &child : cell->child_iterators())
          collect_blocks(child, largest_edge, blocks);
    }

    Patch
    make_patch(const Cell                                         &cell,
               const Lattice                                      &lattice,
               const std::function<NodeValues(const NodeIndex &)> &values_at,
               const unsigned int                                  n_modes)
    {
      Patch patch;
      patch.reference_cell = ReferenceCells::Hexahedron;
      for (const unsigned int v : cell->vertex_indices())
        patch.vertices[v] = cell->vertex(v);

      const auto [i, j, k] = lattice.nearest_node(cell->vertex(0));
      const int n          = lattice.nearest_node(cell->vertex(1))[0] - i + 1;
      patch.n_subdivisions = n - 1;
      patch.data.reinit(13 + 9 * n_modes, n * n * n);

      for (int node = 0; node < n * n * n; ++node)
        {
          const NodeValues v =
            values_at({i + node % n, j + node / n % n, k + node / n / n});

          unsigned int row = 0;
          const auto   put = [&](const std::initializer_list<double> values) {
            for (const double value : values)
              patch.data(row++, node) = float(value);
          };
          put({v.velocity[0], v.velocity[1], v.velocity[2], v.pressure});
          const auto put_tensor = [&](const Symmetric &t) {
            put({t.xx, t.xy, t.xz, t.xy, t.yy, t.yz, t.xz, t.yz, t.zz});
          };
          put_tensor(v.conformations[0]);
          put_tensor(v.polymer_stress);
          std::for_each(
            &v.conformations[1], &v.conformations[0] + n_modes, put_tensor);
        }
      return patch;
    }

    /** The disk has the file when this returns, so a list may name it. */
    void
    save(const Path                                &path,
         const double                               time,
         const std::function<void(std::ostream &)> &write)
    {
      std::ostringstream text;
      text.imbue(std::locale::classic());
      write(text);
      try
        {
          replace_file(path, with_time_stamp(text.str(), time));
        }
      catch (const std::runtime_error &error)
        {
          throw std::runtime_error(
            "The fields could not be written. " + std::string(error.what()) +
            " A longer Output/Field interval needs less room.");
        }
    }
  } // namespace


  void
  write_fields(const Discretization &discretization,
               const std::function<NodeValues(const NodeIndex &)> &values_at,
               const unsigned int                                  n_modes,
               const double                                        time,
               const std::string                                  &directory,
               const std::string                                  &stem)
  {
    MPI_Comm           communicator = discretization.communicator;
    const unsigned int rank = Utilities::MPI::this_mpi_process(communicator);

    std::vector<Cell> blocks;
    for (const Cell &tree :
         discretization.meshes->pressure_mesh.cell_iterators_on_level(0))
      collect_blocks(tree, 17 * discretization.lattice.h, blocks);

    const Layout          layout(n_modes);
    DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level   = decltype(flags.compression_level)::best_speed;

    std::vector<std::string> pieces;
    on_each_rank<RunError>(communicator, [&] {
      for (auto block = blocks.begin(); block != blocks.end();)
        {
          std::vector<Patch> patches;
          for (std::size_t n = 0;
               n * n_modes < nodes_per_file && block != blocks.end();
               ++block)
            {
              patches.push_back(
                make_patch(*block, discretization.lattice, values_at, n_modes));
              n += patches.back().data.n_cols();
            }
          pieces.push_back(stem + "." + std::to_string(rank) + "." +
                           std::to_string(pieces.size()) + ".vtu");
          save(directory + pieces.back(), time, [&](std::ostream &out) {
            DataOutBase::write_vtu(
              patches, layout.names, layout.ranges, flags, out);
          });
        }
    });

    std::vector<std::string> all_pieces;
    for (const auto &names : Utilities::MPI::gather(communicator, pieces))
      all_pieces.insert(all_pieces.end(), names.begin(), names.end());
    on_root<RunError>(communicator, [&] {
      save(directory + stem + ".pvtu", time, [&](std::ostream &out) {
        DataOutBase::write_pvtu_record(
          out, all_pieces, layout.names, layout.ranges, flags);
      });
    });
  }
} // namespace OldroydSpheres::internal
