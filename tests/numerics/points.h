#pragma once

// Interpolation at the multiplier points, spreading, and their mobility.

#include <oldroyd_spheres/coupling/greens_table.h>
#include <oldroyd_spheres/coupling/shell.h>

#include "stokes.h"

struct TestPoint : MultiplierPoints::Point
{
  bool is_node;
};
using Points = std::vector<TestPoint>;

inline std::vector<PointStencil>
stencils_of(const Points &points, const Lattice &lattice)
{
  std::vector<PointStencil> stencils;
  for (const TestPoint &point : points)
    stencils.emplace_back(lattice.coordinates(point.position), point.is_node);
  return stencils;
}

/** Anywhere, on and around periodic corners, at walls, and outside the box. */
inline Points
awkward_points(const Lattice &lattice, Random &random)
{
  const Vector3 half = lattice.size() / 2;
  Points        points;
  for (unsigned int p = 0; p < 100; ++p)
    {
      const Vector3 r = random.vector();
      points.push_back(
        {0,
         Vector3({5 * r[0] * half[0], 5 * r[1] * half[1], r[2] * half[2]}),
         false});
    }
  for (const int i : {0, lattice.nx / 2, lattice.nx})
    for (const int j : {0, lattice.ny})
      for (const int k : {0, 1, lattice.nz / 2, lattice.nz - 1, lattice.nz})
        {
          const Vector3 node = lattice.position({i, j, k});
          points.push_back({0, node, false});
          if (lattice.is_interior(k))
            {
              points.push_back({0, node, true});
              points.push_back({0, node + lattice.h * random.vector(), false});
              points.push_back({0, node + 1e-15 * random.vector(), false});
            }
        }
  return points;
}

/** Number the points, and deal them out to the ranks in turn. */
inline Points
own_share_of(const Points &all)
{
  Points own;
  for (std::size_t p = own_rank(MPI_COMM_WORLD); p < all.size();
       p += count_ranks(MPI_COMM_WORLD))
    own.push_back({p, all[p].position, all[p].is_node});
  return own;
}

/** A node's weight in a point's row of J, through the nearest image. */
inline double
weight_of(const NodeIndex &node, const TestPoint &point, const Lattice &lattice)
{
  Vector3 d = lattice.position(node) - point.position;
  for (const unsigned int c : {0, 1})
    d[c] = std::remainder(d[c], lattice.size()[c]);
  d /= lattice.h;
  if (point.is_node)
    return d.norm() < 0.5 ? 1 : 0;
  return kernel(d[0]) * kernel(d[1]) * kernel(d[2]);
}

inline void
test_spreading(const NodeLayout &grid)
{
  const Lattice &lattice = grid.lattice;
  Random         random(21);
  const Points   list = own_share_of(awkward_points(lattice, random));
  Interpolation  points(grid);
  points.reinit(stencils_of(list, lattice));

  const Noise       x(lattice, 22), y(lattice, 23), z(lattice, 24);
  const auto        u_at = [&](auto &n) { return Vector3({x(n), y(n), z(n)}); };
  const VectorField u    = vector_field_of(grid, u_at);
  const PointVector values = points.interpolate(u);

  RelativeError error;
  for (unsigned int p = 0; p < list.size(); ++p)
    {
      Vector3 sum;
      for (int k = 1; k < lattice.nz; ++k)
        for (int j = 0; j < lattice.ny; ++j)
          for (int i = 0; i < lattice.nx; ++i)
            {
              const NodeIndex node = {i, j, k};
              sum += weight_of(node, list[p], lattice) * u_at(node);
            }
      for (unsigned int c = 0; c < 3; ++c)
        error.add(values[3 * p + c], sum[c]);
    }
  check_error("interpolation against a sum over all nodes",
              error.over_all_ranks(),
              1e-12);

  RelativeError adjointness;
  for (unsigned int trial = 0; trial < 10; ++trial)
    {
      PointVector forces(values.size());
      for (double &force : forces)
        force = random.between(-1, 1);
      VectorField f;
      grid.initialize(f);
      points.spread(forces, f);
      adjointness.add(f[0] * u[0] + f[1] * u[1] + f[2] * u[2],
                      over_ranks(MPI_SUM, forces * values, MPI_COMM_WORLD));
    }
  check_error("spreading as the adjoint of interpolation",
              adjointness.over_all_ranks(),
              1e-12);
}

/** The points jump all over the box, and each time a few come and go. */
inline void
test_carried_multipliers(const NodeLayout &grid)
{
  Random           random(27);
  MultiplierPoints points(grid.tiles);
  const auto       label = [](const std::uint64_t id, const int step) {
    return Vector3({1. * id, 1. * step, 0.5});
  };

  double error           = 0;
  bool   notices_changes = true;
  for (int step = 0; step < 6; ++step)
    {
      // The point with the id n is away in step n.
      Points list = own_share_of(awkward_points(grid.lattice, random));
      list.erase(std::remove_if(list.begin(),
                                list.end(),
                                [&](auto &p) { return int(p.id) == step; }),
                 list.end());
      const std::vector<MultiplierPoints::Point> places(list.begin(),
                                                        list.end());
      notices_changes = points.place(places) && notices_changes;
      notices_changes = !points.place(places) && notices_changes;

      const auto [latest, earlier] = points.recall();
      PointVector next(3 * list.size());
      for (unsigned int p = 0; p < list.size(); ++p)
        {
          const int  id    = int(list[p].id);
          const int  since = id < step ? id + 1 : 0;
          const auto at    = [&](const int then) {
            return then >= since ? label(id, then) : Vector3();
          };
          error += (latest.vectors()[p] - at(step - 1)).norm() +
                   (earlier.vectors()[p] - at(step - 2)).norm();
          next.vectors()[p] = label(id, step);
        }
      points.remember(next);
    }
  check("points keep their last two multipliers wherever they go",
        over_ranks(MPI_SUM, error, MPI_COMM_WORLD) == 0);
  check("points that come and go are noticed", notices_changes);
}

/**
 * The table has no walls. But if forces within d of each other add up to zero,
 * walls and periodic images at a distance L add a uniform flow, and beyond that
 * only a share of the order (d / L)^3.
 */
inline void
test_greens_table(const NodeLayout &grid)
{
  const Lattice &lattice   = grid.lattice;
  const double   viscosity = 3;
  Random         random(25);

  // All eight kinds of node, and as many smoothed points.
  Points    list;
  const int middle = lattice.nz / 2;
  for (int i = 0; i < 8; ++i)
    {
      list.push_back(
        {0,
         lattice.position({middle + i % 2, middle + i / 2 % 2, middle + i / 4}),
         true});
      list.push_back({0, 1.5 * lattice.h * random.vector(), false});
    }
  for (unsigned int p = 0; p < list.size(); ++p)
    list[p].id = p;

  // Rank 0 lists them all.
  const bool    is_first = own_rank(MPI_COMM_WORLD) == 0;
  Interpolation points(grid);
  points.reinit(stencils_of(is_first ? list : Points(), lattice));

  const auto without_mean = [&](const PointVector &values) {
    PointVector result = values;
    for (unsigned int i = 0; i < values.size(); ++i)
      for (unsigned int j = i % 3; j < values.size(); j += 3)
        result[i] -= values[j] / double(list.size());
    return result;
  };
  PointVector forces(3 * list.size());
  for (double &force : forces)
    force = random.between(-1, 1);
  forces = without_mean(forces);

  VectorField f;
  grid.initialize(f);
  points.spread(forces, f);
  const StokesFlow flow =
    solve_stokes(grid, Solver::fourier, viscosity, f, {0, 10});

  const PointVector solved = without_mean(points.interpolate(flow.velocity));
  if (!is_first)
    return;

  const dealii::TransposeTable<float> G =
    GreensTable(14, {0, 10}).mobility_matrix(stencils_of(list, lattice));
  PointVector tabulated(forces.size());
  for (unsigned int i = 0; i < forces.size(); ++i)
    for (unsigned int j = 0; j < forces.size(); ++j)
      tabulated[i] +=
        G(std::max(i, j), std::min(i, j)) * forces[j] / (viscosity * lattice.h);

  PointVector difference = without_mean(tabulated);
  difference.sadd(1, -1, solved);
  check_error("Green's table against the Fourier solver",
              std::sqrt(difference * difference / (solved * solved)),
              1e-3);
}


/** The block is rounded to floats, but solving with it must not be. */
inline void
test_factored_block()
{
  std::vector<PointStencil> stencils;
  for (const Vector3 &point : cubed_sphere(3, 1.7))
    stencils.emplace_back(point + Vector3({0.3, 0.1, 0.6}), false);
  for_each_node_in_ball({16, 16, 16, 1}, Vector3(), 2, [&](const NodeIndex &n) {
    stencils.emplace_back(Vector3({n[0] - 8., n[1] - 8., n[2] - 8.}), true);
  });
  const dealii::TransposeTable<float> G =
    GreensTable(11, {}).mobility_matrix(stencils);
  const SphereBlock::Solver solve = factored_solver(G);

  const unsigned int n       = G.n_rows();
  const auto         times_G = [&](const PointVector &x) {
    PointVector y(n);
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = 0; j < n; ++j)
        y[i] += G(std::max(i, j), std::min(i, j)) * x[j];
    return y;
  };
  const auto solved = [&](PointVector x) {
    solve(x.data(), 1);
    return x;
  };

  Random      random(26);
  PointVector forces(n);
  for (double &force : forces)
    force = random.between(-1, 1);
  const PointVector slip = times_G(forces);

  PointVector residual = times_G(solved(slip));
  residual.sadd(1, -1, slip);
  check_error("a factored block against the plain product",
              std::sqrt(residual * residual / (slip * slip)),
              1e-4);

  const double product = slip * solved(forces);
  check_error(
    "its symmetry", std::abs(forces * solved(slip) / product - 1), 1e-8);
}
