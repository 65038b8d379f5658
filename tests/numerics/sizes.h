#pragma once

// The estimate of a run's memory, against what the shells really take.

#include <oldroyd_spheres/coupling/bulk_mobility.h>
#include <oldroyd_spheres/coupling/shell.h>
#include <oldroyd_spheres/problem/size.h>

#include "tools.h"

inline void
test_memory_of_many_radii()
{
  constexpr unsigned int n_spheres = 100;

  Parameters parameters;
  parameters.domain.cells     = {64, 64, 64};
  parameters.domain.cell_size = 1;
  parameters.spheres.resize(n_spheres);
  const auto estimate = [&](const double spread) {
    for (unsigned int s = 0; s < n_spheres; ++s)
      parameters.spheres[s].radius = 4.8 - spread * s;
    return estimate_memory(parameters, 1);
  };

  const Shell shell(4.8, 1.5, BulkMobility(10, {}));
  check_close(
    "each further radius costs a shell, and a block of twice the size",
    (estimate(1e-6) - estimate(0)) / (n_spheres - 1) /
      (3 * sizeof(double) * shell.basis.m() * shell.basis.n()),
    1,
    0.05);
}
