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


    /** Keeps the memory for output small beside that of the run. */
    constexpr std::size_t nodes_per_file = 100000;

    /** The arrays' names, and how their components belong together. */
    struct Layout
    {
      explicit Layout(const FieldArrays &arrays)
      {
        using namespace DataComponentInterpretation;
        add("velocity", 3, component_is_part_of_vector);
        names.emplace_back("pressure");
        add("conformation", 9, component_is_part_of_tensor);
        add("polymer_stress", 9, component_is_part_of_tensor);
        for (unsigned int m = 1; m < arrays.n_modes; ++m)
          add("conformation_" + std::to_string(m),
              9,
              component_is_part_of_tensor);
        if (arrays.has_fluid_fraction)
          names.emplace_back("fluid_fraction");
        if (arrays.has_viscosity)
          names.insert(names.end(), {"viscosity", "yielded"});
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

    /** A patch for each cell would repeat each node eight times. */
    struct Cube
    {
      NodeIndex corner;
      int       edge; ///< In cells.
    };

    constexpr int longest_edge = 16;

    /** Fill the cells from @p begin to @p end with few and large cubes. */
    void
    cut_into_cubes(const NodeIndex   &begin,
                   NodeIndex          end,
                   std::vector<Cube> &cubes)
    {
      const int edge = std::min({longest_edge,
                                 end[0] - begin[0],
                                 end[1] - begin[1],
                                 end[2] - begin[2]});
      if (edge <= 0)
        return;

      for (unsigned int d = 0; d < 3; ++d)
        {
          NodeIndex rest = begin;
          rest[d]        = end[d] - (end[d] - begin[d]) % edge;
          cut_into_cubes(rest, end, cubes);
          end[d] = rest[d];
        }
      for (int k = begin[2]; k < end[2]; k += edge)
        for (int j = begin[1]; j < end[1]; j += edge)
          for (int i = begin[0]; i < end[0]; i += edge)
            cubes.push_back({{i, j, k}, edge});
    }

    Patch
    make_patch(const Cube                                         &cube,
               const Lattice                                      &lattice,
               const std::function<NodeValues(const NodeIndex &)> &values_at,
               const FieldArrays                                  &arrays)
    {
      const auto [i, j, k] = cube.corner;
      const int edge = cube.edge, n = edge + 1;

      Patch patch;
      patch.reference_cell = ReferenceCells::Hexahedron;
      patch.n_subdivisions = edge;
      for (int v = 0; v < 8; ++v)
        patch.vertices[v] = Point<3>(lattice.position(
          {i + v % 2 * edge, j + v / 2 % 2 * edge, k + v / 4 * edge}));
      patch.data.reinit(Layout(arrays).names.size(), n * n * n);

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
          std::for_each(&v.conformations[1],
                        &v.conformations[0] + arrays.n_modes,
                        put_tensor);
          if (arrays.has_fluid_fraction)
            put({v.fluid_fraction});
          if (arrays.has_viscosity)
            put({v.viscosity, v.yielded});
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
  write_fields(const Tiles                                        &tiles,
               const std::function<NodeValues(const NodeIndex &)> &values_at,
               const FieldArrays                                  &arrays,
               const double                                        time,
               const std::string                                  &directory,
               const std::string                                  &stem)
  {
    MPI_Comm          communicator = tiles.communicator;
    const Lattice    &lattice      = tiles.lattice;
    const Tiles::Rows own          = tiles.rows_of(tiles.me);

    std::vector<Cube> blocks;
    cut_into_cubes({0, own.j_begin, own.k_begin},
                   {lattice.nx, own.j_end, std::min(own.k_end, lattice.nz)},
                   blocks);

    const Layout          layout(arrays);
    DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level   = decltype(flags.compression_level)::best_speed;

    std::vector<std::string> pieces;
    on_each_rank<RunError>(communicator, [&] {
      for (auto block = blocks.begin(); block != blocks.end();)
        {
          std::vector<Patch> patches;
          for (std::size_t n = 0;
               n * arrays.n_modes < nodes_per_file && block != blocks.end();
               ++block)
            {
              patches.push_back(make_patch(*block, lattice, values_at, arrays));
              n += patches.back().data.n_cols();
            }
          pieces.push_back(stem + "." + std::to_string(tiles.me) + "." +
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
