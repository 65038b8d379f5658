#include <oldroyd_spheres/polymer/remap.h>

#include <cstring>
#include <utility>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr int remap_reach = 4;
    using RemapLine           = NodeLayout::LineOf<remap_reach>;

    /** A row's last group of four may reach into its padding. */
    using Group = Quad<double>;

    /** The weights of one sweep for one row, which all components share. */
    class Sweep
    {
    public:
      Sweep(const int n, const RemapOrder order)
        : of_seventh_order(order == RemapOrder::seventh ? 1 : 0)
        , weights((n + 3) / 4)
      {
      }

      void
      set(const double *cells)
      {
        for (Weights &w : weights)
          {
            const Group distance = load_quad(std::exchange(cells, cells + 4));
            const auto  is_from_below = distance > 0;

            // Lagrange's weights at 0 <= t <= 1, for the nodes -2, ..., 3,
            // counted upstream.
            const Group t = is_from_below ? distance : -distance;
            const Group a = (t + 2) * (t + 1), b = t * (t - 1),
                        c  = (t - 2) * (t - 3);
            const Group m2 = (t + 1) * b * c * (-1. / 120),
                        m1 = (t + 2) * b * c * (1. / 24),
                        p0 = a * (t - 1) * c * (-1. / 12),
                        p1 = a * t * c * (1. / 12),
                        p2 = a * b * (t - 3) * (-1. / 24),
                        p3 = a * b * (t - 2) * (1. / 120);

            // By Newton's form, the nodes -3 and 4 add a sixth and a seventh
            // difference. Node -4 would add an eighth, and so undo the damping.
            // Taking it off doubles that.
            const Group d6 = of_seventh_order * (1. / 720) * a * b * c,
                        d7 = d6 * (t + 3) * (1. / 7),
                        d8 = d7 * (4 - t) * (1. / 8);
            const std::array<Group, n_points> upstream = {
              d8,
              d6 - d7 - 8 * d8,
              m2 - 6 * d6 + 7 * d7 + 28 * d8,
              m1 + 15 * d6 - 21 * d7 - 56 * d8,
              p0 - 20 * d6 + 35 * d7 + 70 * d8,
              p1 + 15 * d6 - 35 * d7 - 56 * d8,
              p2 - 6 * d6 + 21 * d7 + 28 * d8,
              p3 + d6 - 7 * d7 - 8 * d8,
              d7 + d8};

            for (int m = 0; m < n_points; ++m)
              w[m] = is_from_below ? upstream[n_points - 1 - m] : upstream[m];
          }
      }

      /** The @p result needs room for whole groups of four. */
      void
      apply(const RemapLine f, double *const result) const
      {
        std::size_t i = 0;
        for (const Weights &w : weights)
          {
            // Two sums, which do not wait for each other.
            Group even = w[0] * load_quad(f[0] + i), odd = {};
            for (int m = 1; m < n_points; m += 2)
              {
                odd += w[m] * load_quad(f[m] + i);
                even += w[m + 1] * load_quad(f[m + 1] + i);
              }
            const Group sum = even + odd;
            std::memcpy(result + i, &sum, sizeof(sum));
            i += 4;
          }
      }

    private:
      static constexpr int n_points = 2 * remap_reach + 1;
      using Weights                 = std::array<Group, n_points>;

      double               of_seventh_order;
      std::vector<Weights> weights;
    };

    /**
     * Lets a stencil along y or z overwrite the fields that it reads. A new row
     * waits until no other needs the old one. So the fields pass through the
     * cache once, and need no copy.
     */
    class InPlace
    {
    public:
      InPlace(const NodeLayout &layout, TensorFields &fields)
        : layout(layout)
        , fields(fields)
        , room((layout.lattice.nx + 3) / 4 * 4)
      {
        for (TensorField &field : fields)
          for (ScalarField &component : field)
            components.push_back(&component);
        waiting.resize(components.size() * (2 * reach + 1) * room);
      }

      /**
       * Call prepare(row), and then apply(row, old values, result) for each
       * component.
       */
      template <typename Prepare, typename Apply>
      void
      for_each_row(const int axis, const Prepare &prepare, const Apply &apply)
      {
        if ((axis == 1 ? layout.tiles.y : layout.tiles.z).n_ranks > 1)
          for (const TensorField &field : fields)
            layout.exchange_ghosts(field);

        for (const std::vector<Segment> &rows : layout.rows_along(axis))
          {
            const int n = int(rows.size());
            for (int p = 0; p < n; ++p)
              {
                prepare(rows[p]);
                for (unsigned int c = 0; c < components.size(); ++c)
                  {
                    if (p + reach + 1 < n)
                      prefetch(components[c]->begin() +
                                 rows[p + reach + 1].offset,
                               rows[p].length);
                    apply(
                      rows[p],
                      layout.line<reach>(*components[c], rows[p].first, axis),
                      place(c, p));
                    if (p >= 2 * reach)
                      store(c, rows, p - reach);
                  }
              }
            for (int p = 0; p < n; ++p)
              for (unsigned int c = 0;
                   c < components.size() && (p < reach || p >= n - reach);
                   ++c)
                store(c, rows, p);
          }
      }

    private:
      static constexpr int reach = remap_reach;

      /** The first rows wait to the end, as the last may be their neighbors. */
      double *
      place(const unsigned int c, const int p)
      {
        const int slot = p < reach ? p : reach + p % (reach + 1);
        return &waiting[std::size_t(c * (2 * reach + 1) + slot) * room];
      }

      void
      store(const unsigned int c, const std::vector<Segment> &rows, const int p)
      {
        std::copy_n(
          place(c, p), rows[p].length, components[c]->begin() + rows[p].offset);
      }

      const NodeLayout          &layout;
      const TensorFields        &fields;
      const int                  room; ///< For a row.
      std::vector<ScalarField *> components;
      std::vector<double>        waiting;
    };
  } // namespace


  void
  remap(const NodeLayout      &layout,
        const VectorField     &cells,
        const RowShifts *const shifts,
        const RemapOrder       order,
        TensorFields          &fields)
  {


    const int nx = layout.lattice.nx;
    Sweep     along_x(nx, order), along_y = along_x, along_z = along_x;
    InPlace   in_place(layout, fields);

    in_place.for_each_row(
      2,
      [&](const Segment &row) { along_z.set(cells[2].begin() + row.offset); },
      [&](const Segment &, const RemapLine &values, double *const result) {
        along_z.apply(values, result);
      });

    std::vector<double> padded(nx + 3 * NodeLayout::padding), scratch;
    double *const       line = &padded[NodeLayout::padding];
    in_place.for_each_row(
      1,
      [&](const Segment &row) {
        along_y.set(cells[1].begin() + row.offset);
        along_x.set(cells[0].begin() + row.offset);
      },
      [&](const Segment &row, const RemapLine &values, double *const result) {
        along_y.apply(values, line);
        layout.pad(line);
        along_x.apply({line - 4,
                       line - 3,
                       line - 2,
                       line - 1,
                       line,
                       line + 1,
                       line + 2,
                       line + 3,
                       line + 4},
                      result);
        if (shifts != nullptr)
          (*shifts)[row.first].apply(result, result, scratch);
      });
  }
} // namespace OldroydSpheres::internal
