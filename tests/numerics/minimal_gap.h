#pragma once

// Spheres keep the minimal gap, however they are pushed.

#include <oldroyd_spheres/spheres/motion.h>

#include "bodies.h"

/** In the unit box, by looking at every wall and pair. */
inline std::vector<double>
all_gaps(const std::vector<Body> &spheres)
{
  std::vector<double> gaps;
  for (auto a = spheres.begin(); a != spheres.end(); ++a)
    {
      gaps.push_back(0.5 - std::abs(a->center[2]) - a->radius);
      for (auto b = spheres.begin(); b != a; ++b)
        {
          const Vector3 d = a->center - b->center;
          gaps.push_back(
            std::hypot(std::remainder(d[0], 1), std::remainder(d[1], 1), d[2]) -
            a->radius - b->radius);
        }
    }
  std::sort(gaps.begin(), gaps.end());
  return gaps;
}

/** Move a list that every rank has, by the ranks of a @p communicator. */
inline std::vector<Body>
moved(const std::vector<Body>    &all,
      const std::vector<Vector6> &displacements,
      const double                minimal_gap,
      MPI_Comm                    communicator = MPI_COMM_WORLD)
{
  Bodies spheres = bodies_of(all, communicator);
  SphereMover(Enclosure(Vector3({1, 1, 1})), minimal_gap)
    .move(spheres, values_for(spheres, displacements), {}, 1);
  return spheres.on_all_ranks();
}

/** Heaps unequal spheres up where the periodic faces meet the lower wall. */
inline void
test_cluster()
{
  const Vector3 box({1, 1, 1});
  const double  minimal_gap = 0.002;
  Random        random(41);

  const Vector3     anchor({0.47, -0.48, -0.3});
  std::vector<Body> spheres = {sphere_at(anchor, 0.1)};
  spheres[0].motion         = Motion::fixed;
  while (spheres.size() < 40)
    {
      const Vector3 center = random.vector() / 2;
      spheres.push_back(sphere_at(center, random.between(0.05, 0.1)));
      if (all_gaps(spheres).front() < minimal_gap)
        spheres.pop_back();
    }

  double least = 1, search_error = 0, by_ranks = 0;
  for (unsigned int step = 0; step < 60; ++step)
    {
      std::vector<Vector6> displacements(spheres.size());
      for (unsigned int s = 1; s < spheres.size(); ++s)
        {
          const Vector3 &x = spheres[s].center;
          const Vector3  pull({std::remainder(0.5 - x[0], 1),
                               std::remainder(0.5 - x[1], 1),
                               -0.7 - x[2]});
          displacements[s] = join(0.05 * pull + 0.005 * random.vector(), {});
        }
      const std::vector<Body> serial =
        moved(spheres, displacements, minimal_gap, MPI_COMM_SELF);
      spheres = moved(spheres, displacements, minimal_gap);
      for (unsigned int s = 0; s < spheres.size(); ++s)
        by_ranks += (spheres[s].center - serial[s].center).norm();

      const double gap = all_gaps(spheres).front();
      least            = std::min(least, gap);
      search_error +=
        std::abs(smallest_gap(bodies_of(spheres), Enclosure(box)) - gap);
    }

  check("cluster: more contacts than spheres",
        all_gaps(spheres)[spheres.size()] < 1.01 * minimal_gap);
  check("cluster: no gap is ever below the minimal one",
        least >= minimal_gap * (1 - 1e-12));
  check("cluster: the fixed sphere stays", spheres[0].center == anchor);
  check_error("cluster: smallest gap against all pairs", search_error, 1e-12);
  check_error("cluster: all ranks against one", by_ranks, 1e-14);
}

inline void
test_head_on_approach()
{
  const Vector3           push({0.45, 0, 0});
  const std::vector<Body> spheres =
    moved({sphere_at(-push / 2, 0.1), sphere_at(push / 2, 0.1)},
          {join(push, {}), join(-push, {})},
          0.01);
  check_close("spheres told to swap places stop short, at x",
              spheres[1].center[0],
              0.105,
              1e-9);
}
