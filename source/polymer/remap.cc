#include <oldroyd_spheres/polymer/remap.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** The weights of one sweep for one row, which all components share. */
    class Sweep
    {
    public:
      explicit Sweep(const int n)
        : n(n)
        , weights(7 * n)
      {
      }

      void
      set(const double *const cells)
      {
        double *const w = weights.data();
        const int     n = this->n;

        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          {
            // Lagrange's weights at 0 <= t <= 1, for the nodes -2, ..., 3. They
            // are counted upstream, so one end of the seven has none.
            const double t = std::abs(cells[i]);
            const double a = (t + 2) * (t + 1), b = t * (t - 1),
                         c  = (t - 2) * (t - 3);
            const double m2 = (t + 1) * b * c * (-1. / 120),
                         m1 = (t + 2) * b * c * (1. / 24),
                         p0 = a * (t - 1) * c * (-1. / 12),
                         p1 = a * t * c * (1. / 12),
                         p2 = a * b * (t - 3) * (-1. / 24),
                         p3 = a * b * (t - 2) * (1. / 120);

            const double from_below = cells[i] > 0 ? 1 : 0;
            const double from_above = 1 - from_below;
            w[i]                    = from_below * p3;
            w[n + i]                = from_below * p2 + from_above * m2;
            w[2 * n + i]            = from_below * p1 + from_above * m1;
            w[3 * n + i]            = p0;
            w[4 * n + i]            = from_below * m1 + from_above * p1;
            w[5 * n + i]            = from_below * m2 + from_above * p2;
            w[6 * n + i]            = from_above * p3;
          }
      }

      void
      apply(const NodeLayout::Line f, double *const result) const
      {
        const double *const w = weights.data();
        const int           n = this->n;

        OLDROYD_SPHERES_INDEPENDENT
        for (int i = 0; i < n; ++i)
          {
            double value = w[i] * f[0][i];
            for (int m = 1; m < 7; ++m)
              value += w[m * n + i] * f[m][i];
            result[i] = value;
          }
      }

    private:
      int                 n;
      std::vector<double> weights;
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
      {
        for (TensorField &field : fields)
          for (ScalarField &component : field)
            components.push_back(&component);
        waiting.resize(components.size() * (2 * reach + 1) * layout.lattice.nx);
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
                    apply(rows[p],
                          layout.line(*components[c], rows[p].first, axis),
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
      static constexpr int reach = NodeLayout::reach;

      /** The first rows wait to the end, as the last may be their neighbors. */
      double *
      place(const unsigned int c, const int p)
      {
        const int slot = p < reach ? p : reach + p % (reach + 1);
        return &waiting[std::size_t(c * (2 * reach + 1) + slot) *
                        layout.lattice.nx];
      }

      void
      store(const unsigned int c, const std::vector<Segment> &rows, const int p)
      {
        std::copy_n(
          place(c, p), rows[p].length, components[c]->begin() + rows[p].offset);
      }

      const NodeLayout          &layout;
      const TensorFields        &fields;
      std::vector<ScalarField *> components;
      std::vector<double>        waiting;
    };
  } // namespace


  void
  remap(const NodeLayout            &layout,
        const VectorField           &cells,
        const std::vector<RowShift> &shifts,
        TensorFields                &fields)
  {
    Assert(shifts.empty() || int(shifts.size()) == layout.lattice.nz + 1,
           dealii::ExcMessage("Each plane needs its shift."));

    const int nx = layout.lattice.nx;
    Sweep     along_x(nx), along_y(nx), along_z(nx);
    InPlace   in_place(layout, fields);

    in_place.for_each_row(
      2,
      [&](const Segment &row) { along_z.set(cells[2].begin() + row.offset); },
      [&](const Segment &,
          const NodeLayout::Line &values,
          double *const           result) { along_z.apply(values, result); });

    std::vector<double> padded(nx + 2 * NodeLayout::padding), scratch;
    double *const       line = &padded[NodeLayout::padding];
    in_place.for_each_row(
      1,
      [&](const Segment &row) {
        along_y.set(cells[1].begin() + row.offset);
        along_x.set(cells[0].begin() + row.offset);
      },
      [&](const Segment          &row,
          const NodeLayout::Line &values,
          double *const           result) {
        along_y.apply(values, line);
        layout.pad(line);
        along_x.apply(
          {line - 3, line - 2, line - 1, line, line + 1, line + 2, line + 3},
          result);
        if (!shifts.empty())
          shifts[row.first[2]].apply(result, result, scratch);
      });
  }
} // namespace OldroydSpheres::internal
