#pragma once

// What the preconditioner knows of a narrow gap, against the plain mobility.

#include <oldroyd_spheres/coupling/gap_modes.h>

#include "tools.h"

/**
 * The least and the largest w of G v = w P v among the shells' harmonics, with
 * the modes added to P^-1. It is found from whole matrices, without any
 * symmetry.
 */
inline std::pair<double, double>
spectrum_of_pair(const Shell                &first,
                 const Shell                &second,
                 const Vector3              &separation,
                 const BulkMobility         &mobility,
                 const std::vector<GapMode> &modes)
{
  const auto inverse_alone = [&](const Shell &shell) {
    return multipliers_for(diagonal_matrix(shell.basis.m(), 1),
                           shell_mobility({{shell}}, std::cref(mobility)),
                           shell.basis);
  };
  DenseMatrix inverse =
    block_diagonal(inverse_alone(first), inverse_alone(second));
  for (auto [v, on_second] : modes)
    {
      v.insert(v.end(), on_second.begin(), on_second.end());
      for (unsigned int i = 0; i < v.size(); ++i)
        for (unsigned int j = 0; j < v.size(); ++j)
          inverse(i, j) += v[i] * v[j];
    }

  // The w are the eigenvalues of P^-1 G, on the range of Q.
  const DenseMatrix Q  = block_diagonal(first.basis, second.basis);
  const DenseMatrix GQ = product(
    shell_mobility({{first}, {second, separation}}, std::cref(mobility)), Q);
  DenseMatrix A = transposed_product(GQ, product(inverse, GQ)),
              B = transposed_product(Q, GQ);
  std::vector<Vector<double>> unused;
  A.compute_generalized_eigenvalues_symmetric(B, unused);
  return {A.eigenvalue(0).real(), A.eigenvalue(A.m() - 1).real()};
}

inline void
test_gap_modes()
{
  const BulkMobility mobility(20, {0, 10});
  const Shell        first(4.8, 1.5, mobility), second(3.6, 1.5, mobility);
  const Vector3      separation = 8.43 / 7 * Vector3({2, -6, 3});

  const auto [least_alone, largest_alone] =
    spectrum_of_pair(first, second, separation, mobility, {});
  const auto [least, largest] =
    spectrum_of_pair(first,
                     second,
                     separation,
                     mobility,
                     GapModes(4.8, {0, 10})(&first, second, separation));

  check("blocks of lone spheres are ten times too mobile for a narrow gap",
        least_alone < 0.1);
  check("with the gap's modes, the condition number is under 4.8",
        largest / least < 4.8);
}
