#pragma once

// Bodies that are spread over the ranks, against one list of all.

#include <oldroyd_spheres/flow/rigid_body_solver.h>
#include <oldroyd_spheres/spheres/near_pairs.h>

#include <deal.II/lac/full_matrix.h>

#include "tools.h"

inline Body
sphere_at(const Vector3 &center, const double radius)
{
  Parameters::Sphere input;
  input.center = center;
  input.radius = radius;
  return Body(input);
}

/** Slices of the unit box along y. */
inline Ownership
slices(MPI_Comm communicator)
{
  const int n = count_ranks(communicator);
  return {[n](const Vector3 &center) {
            return int(n * (center[1] - std::floor(center[1]))) % n;
          },
          communicator};
}

inline Bodies
bodies_of(const std::vector<Body> &all, MPI_Comm communicator = MPI_COMM_WORLD)
{
  return own_part_of(all, slices(communicator));
}

template <typename Value>
PerBody<Value>
values_for(const Bodies &spheres, const std::vector<Value> &all)
{
  PerBody<Value> values(spheres.partition);
  for (const int s : spheres.known())
    values[s] = all[s];
  return values;
}

/** Unequal, in and around the unit box. They may overlap. */
inline std::vector<Body>
scattered_spheres(const unsigned int count, Random &random)
{
  std::vector<Body> all;
  for (unsigned int s = 0; s < count; ++s)
    {
      const Vector3 r = random.vector();
      all.push_back(sphere_at(Vector3({3 * r[0], 3 * r[1], 0.45 * r[2]}),
                              random.between(0.01, 0.04)));
    }
  return all;
}

inline void
test_owners_and_ghosts()
{
  const Vector3     box({1, 1, 1});
  const double      reach = 0.05;
  Random            random(51);
  std::vector<Body> all     = scattered_spheres(300, random);
  Bodies            spheres = with_ghosts(bodies_of(all), box, reach);

  std::vector<NearPair> pairs = find_near_pairs(spheres, Enclosure(box), reach);
  const auto            total = [](const double x) {
    return over_ranks(MPI_SUM, x, MPI_COMM_WORLD);
  };
  const auto sum_of_gaps = [&] {
    double sum = 0;
    for (const NearPair &pair : pairs)
      sum += spheres.partition->owns(pair.second) ? reach - pair.gap : 1e9;
    return total(sum);
  };

  double plain_sum = 0;
  for (auto a = all.begin(); a != all.end(); ++a)
    {
      plain_sum +=
        std::max(0., reach - (0.5 - std::abs(a->center[2]) - a->radius));
      for (auto b = all.begin(); b != a; ++b)
        {
          const Vector3 d = a->center - b->center;
          plain_sum += std::max(0.,
                                reach + a->radius + b->radius -
                                  std::hypot(std::remainder(d[0], 1),
                                             std::remainder(d[1], 1),
                                             d[2]));
        }
    }
  check_error("near pairs of all ranks against all pairs",
              std::abs(sum_of_gaps() - plain_sum),
              1e-10);
  check("of several ranks, none knows all bodies",
        count_ranks(MPI_COMM_WORLD) == 1 ||
          total(spheres.known().size() > 0.8 * all.size()) == 0);

  for (Body &sphere : all)
    sphere.center[1] += random.between(-1, 1);
  spheres = values_for(spheres, all);
  if (const Repartition repartition(spheres, slices(MPI_COMM_WORLD));
      repartition.is_needed())
    {
      repartition.pass(spheres);
      repartition.pass(pairs);
    }
  const std::vector<Body> passed = spheres.on_all_ranks();
  check("bodies that have moved reach their new owners",
        total(spheres.owned() != bodies_of(all).owned()) == 0 &&
          std::equal(
            all.begin(),
            all.end(),
            passed.begin(),
            passed.end(),
            [](const Body &a, const Body &b) { return a.center == b.center; }));
  check_error("their pairs follow", std::abs(sum_of_gaps() - plain_sum), 1e-10);
}

/** Dampers of up to a million times a body's own drag join long chains. */
inline void
test_rigid_body_solver()
{
  const Vector3           box({1, 1, 1});
  Random                  random(52);
  const std::vector<Body> all = scattered_spheres(60, random);
  const unsigned int      n   = 6 * all.size();

  std::vector<Vector6> loads;
  for (unsigned int s = 0; s < all.size(); ++s)
    loads.push_back(join(random.vector(), random.vector()));

  const auto drag = [](const int s) {
    Matrix6 D;
    for (unsigned int i = 0; i < 6; ++i)
      D[i][i] = (i < 3 ? 1 : 0.01) * (1 + s % 3);
    return D;
  };
  const auto dampers = [&](const Bodies &spheres) {
    RigidBodySystem system{
      {}, {}, decltype(system.prescribed)(spheres.partition)};
    for (const NearPair &pair : find_near_pairs(spheres, Enclosure(box), 0.2))
      {
        const Vector6 along = join(pair.normal, {});
        const Matrix6 R =
          std::pow(10, pair.second % 7) * outer_product(along, along);
        for (const int row : {pair.first, pair.second})
          for (const int column : {pair.first, pair.second})
            if (row >= 0 && column >= 0)
              system.blocks.push_back({row, column, row == column ? R : -R});
      }
    return system;
  };

  // Body 0 may not move along x.
  FullMatrix<double> A(n, n);
  Vector<double>     f(n), exact(n);
  for (const auto &[row, column, values] :
       dampers(bodies_of(all, MPI_COMM_SELF)).blocks)
    for (unsigned int e = 0; e < 36; ++e)
      A(6 * row + e / 6, 6 * column + e % 6) += values[e / 6][e % 6];
  for (unsigned int i = 0; i < n; ++i)
    {
      A(i, i) += drag(int(i / 6))[i % 6][i % 6];
      f[i]    = i > 0 ? loads[i / 6][i % 6] : 0;
      A(0, i) = A(i, 0) = i == 0 ? 1 : 0;
    }
  A.gauss_jordan();
  A.vmult(exact, f);

  const Bodies     spheres = with_ghosts(bodies_of(all), box, 0.2);
  RigidBodySystem  system  = dampers(spheres);
  PerBody<Matrix6> D(spheres.partition);
  PerBody<Vector6> own_loads(spheres.partition);
  for (const int s : spheres.owned())
    {
      D[s]         = drag(s);
      own_loads[s] = loads[s];
    }
  if (spheres.partition->owns(0))
    system.prescribed[0][0] = 0;

  const PerBody<Vector6> U = RigidBodySolver(D, system, 1e-10).solve(own_loads);
  RelativeError          error;
  for (const int s : spheres.known())
    for (unsigned int i = 0; i < 6; ++i)
      error.add(U[s][i], exact[6 * s + i]);
  check_error("stiff chains of bodies against a dense solve",
              error.over_all_ranks(),
              1e-7);
}
