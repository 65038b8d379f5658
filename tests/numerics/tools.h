#pragma once

// What the topics of numerics.cc share.

#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/discretization/node_layout.h>

#include <deal.II/base/mpi.h>

#include <random>

#include "../check.h"

using namespace dealii;
using namespace OldroydSpheres;
using namespace OldroydSpheres::internal;

/** Uniform numbers that, unlike std's distributions, are alike everywhere. */
class Random
{
public:
  explicit Random(const std::uint64_t seed)
    : engine(seed)
  {
  }

  double
  between(const double low, const double high)
  {
    return low + (high - low) * std::ldexp(double(engine() >> 11), -53);
  }

  Vector3
  vector()
  {
    return Vector3({between(-1, 1), between(-1, 1), between(-1, 1)});
  }

  /** Uniform on the unit sphere. */
  Vector3
  direction()
  {
    const double z = between(-1, 1), angle = between(-pi, pi),
                 r = std::sqrt(1 - z * z);
    return Vector3({r * std::cos(angle), r * std::sin(angle), z});
  }

private:
  std::mt19937_64 engine;
};

/** A random value at every node, which each rank knows without any exchange. */
class Noise
{
public:
  Noise(const Lattice &lattice, const std::uint64_t seed)
    : lattice(lattice)
    , values(lattice.n_nodes())
  {
    Random random(seed);
    for (double &value : values)
      value = random.between(-1, 1);
  }

  /** Or any other values. */
  Noise(const Lattice                                  &lattice,
        const std::function<double(const NodeIndex &)> &value_at)
    : lattice(lattice)
  {
    for (int k = 0; k <= lattice.nz; ++k)
      for (int j = 0; j < lattice.ny; ++j)
        for (int i = 0; i < lattice.nx; ++i)
          values.push_back(value_at({i, j, k}));
  }

  double
  operator()(const NodeIndex &node) const
  {
    return values[lattice.ordinal(lattice.wrap(node))];
  }

private:
  Lattice             lattice;
  std::vector<double> values;
};

/** Call visit(node, local index) for this rank's nodes. */
template <typename Visitor>
void
for_each_owned(const NodeLayout &nodes, const Visitor &visit)
{
  for (const auto &[first, offset, length] : nodes.rows)
    for (int i = 0; i < length; ++i)
      visit(NodeIndex{first[0] + i, first[1], first[2]}, offset + i);
}

/** The field with the components value_at(c, node), and its ghosts. */
template <std::size_t n, typename Function>
Field<n>
fields_of(const NodeLayout &nodes, const Function &value_at)
{
  Field<n> field;
  nodes.initialize(field);
  for (unsigned int c = 0; c < n; ++c)
    for_each_owned(nodes, [&](const NodeIndex &node, const unsigned int i) {
      field[c].local_element(i) = value_at(c, node);
    });
  nodes.update_ghosts(field);
  return field;
}

template <typename Function>
ScalarField
field_of(const NodeLayout &nodes, const Function &value_at)
{
  ScalarField field =
    fields_of<1>(nodes, [&](int, auto &n) { return value_at(n); })[0];
  field.update_ghost_values(); // A copy has none.
  return field;
}

template <typename Function>
VectorField
vector_field_of(const NodeLayout &nodes, const Function &value_at)
{
  return fields_of<3>(nodes, [&](int c, auto &n) { return value_at(n)[c]; });
}

/** What a FlowProblem's force adds to a field of zeros. */
inline VectorField
field_from(const NodeLayout &nodes, const RowVisitor<double> &add)
{
  VectorField field;
  nodes.initialize(field);
  for (const Segment &row : nodes.interior_rows)
    add(row, values_of(field, row.offset));
  return field;
}

/** The 2-norm of all differences over that of the expected values. */
class RelativeError
{
public:
  void
  add(const double value, const double expected)
  {
    error += (value - expected) * (value - expected);
    size += expected * expected;
  }

  void
  add(const NodeLayout  &nodes,
      const ScalarField &value,
      const ScalarField &exact)
  {
    for_each_owned(nodes, [&](const NodeIndex &, const unsigned int n) {
      add(value.local_element(n), exact.local_element(n));
    });
  }

  /** NaN, which fails every check, if nothing was compared. */
  double
  over_all_ranks() const
  {
    return std::sqrt(Utilities::MPI::sum(error, MPI_COMM_WORLD) /
                     Utilities::MPI::sum(size, MPI_COMM_WORLD));
  }

private:
  double error = 0;
  double size  = 0;
};

/** Solve y' = f(y) over @p time by the classical rule of fourth order. */
template <typename Value, typename Function>
Value
runge_kutta(const Function &f, Value y, const double time, const int n_steps)
{
  const double dt = time / n_steps;
  for (int n = 0; n < n_steps; ++n)
    {
      const Value k1 = f(y), k2 = f(y + dt / 2 * k1), k3 = f(y + dt / 2 * k2);
      y += dt / 6 * (k1 + 2. * k2 + 2. * k3 + f(y + dt * k3));
    }
  return y;
}

inline void
print_measured(const std::string &name, const double value)
{
  if (std::getenv("VERBOSE") != nullptr)
    std::cout << "measured," << name << ',' << value << std::endl;
}

inline void
check_error(const std::string &what, const double error, const double bound)
{
  print_measured(what + ": error", error);
  check_close(what + ": error", error, 0, bound);
}

/** From the errors at a resolution @p n and at twice that. */
inline double
measured_order(const std::string &what,
               const int          n,
               const double       coarse_error,
               const double       fine_error)
{
  const double order = std::log2(coarse_error / fine_error);
  print_measured(what + ": error at " + std::to_string(n), coarse_error);
  print_measured(what + ": error at " + std::to_string(2 * n), fine_error);
  print_measured(what + ": order", order);
  return order;
}

inline void
check_second_order(const std::string &what,
                   const int          n,
                   const double       coarse_error,
                   const double       fine_error)
{
  check_close(what + ": order",
              measured_order(what, n, coarse_error, fine_error),
              2,
              0.2);
}
