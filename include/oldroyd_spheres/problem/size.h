#pragma once

#include <oldroyd_spheres/discretization/lattice.h>
#include <oldroyd_spheres/parameters/parameters.h>

#include <mpi.h>

#include <set>

// How large a run will be, from its parameters alone.

namespace OldroydSpheres::internal
{
  Lattice
  lattice_of(const Parameters::Domain &domain);

  /** Each distinct radius or shortest semi-axis, over h. */
  std::set<double>
  radii_in_cells(const Parameters &parameters);

  /** The remedy for a grid that is too coarse by this @p factor. */
  std::string
  finer_grid(const Parameters &parameters, double factor);

  /** The peak memory of one rank, in bytes. */
  double
  estimate_memory(const Parameters &parameters, unsigned int n_ranks);

  /**
   * All ranks throw an InputError if the run outgrows the memory, or the
   * indices of the libraries.
   */
  void
  check_size(const Parameters &parameters, MPI_Comm communicator);
} // namespace OldroydSpheres::internal
