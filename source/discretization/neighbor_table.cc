#include <oldroyd_spheres/discretization/neighbor_table.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    Neighbors
    neighbors_of(const NodeMap &nodes, const int i, const int j, const int k)
    {
      Neighbors result;
      for (int dz = -1; dz <= 1; ++dz)
        {
          const bool is_past_wall = k + dz < 0 || k + dz > nodes.lattice().nz;
          const int  plane        = is_past_wall ? k - dz : k + dz;
          for (int dy = -1; dy <= 1; ++dy)
            for (int dx = -1; dx <= 1; ++dx)
              result[neighbor(dx, dy, dz)] =
                nodes.local_index({i + dx, j + dy, plane});
        }
      return result;
    }

    Run
    single_node_run(const NodeMap &nodes, const int i, const int j, const int k)
    {
      Run run{{{i, j, k}, nodes.local_index({i, j, k}), 1},
              neighbors_of(nodes, i, j, k),
              {}};
      if (!nodes.lattice().is_interior(k))
        for (const int depth : {1, 2})
          run.inward.push_back(
            neighbors_of(nodes, i, j, k == 0 ? depth : k - depth));
      return run;
    }

    bool
    is_continued_by(const Run &run, const Run &next)
    {
      const auto follow = [&](const Neighbors &first, const Neighbors &later) {
        return std::equal(first.begin(),
                          first.end(),
                          later.begin(),
                          [&](const unsigned int a, const unsigned int b) {
                            return a + run.length == b;
                          });
      };
      return run.length < Run::max_length &&
             follow(run.neighbors, next.neighbors) &&
             std::equal(run.inward.begin(),
                        run.inward.end(),
                        next.inward.begin(),
                        follow);
    }
  } // namespace


  std::vector<Run>
  make_runs(const NodeMap &nodes)
  {
    std::vector<Run> runs;
    for (const Segment &segment : nodes.owned_segments())
      for (int n = 0; n < segment.length; ++n)
        {
          const auto [i, j, k] = segment.first;
          Run next             = single_node_run(nodes, i + n, j, k);
          if (n > 0 && is_continued_by(runs.back(), next))
            ++runs.back().length;
          else
            runs.push_back(std::move(next));
        }

    // Sweep the gap in strips so narrow that the three planes under a stencil
    // stay in the second-level cache.
    const int rows_per_strip = std::max(4, 1200 / nodes.lattice().nx);
    std::stable_sort(runs.begin(), runs.end(), [&](const Run &a, const Run &b) {
      return a.first[1] / rows_per_strip < b.first[1] / rows_per_strip;
    });
    return runs;
  }
} // namespace OldroydSpheres::internal
