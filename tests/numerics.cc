// The numerical parts, each against something independent: a plain assembly,
// an exact solution, a Runge-Kutta solution or a search by brute force.
//
// With VERBOSE set, each line `measured,NAME,VALUE` gives an error or an order.

#include "numerics/acceleration.h"
#include "numerics/along_paths.h"
#include "numerics/bodies.h"
#include "numerics/checkerboard.h"
#include "numerics/contact.h"
#include "numerics/crowd.h"
#include "numerics/ellipsoids.h"
#include "numerics/film.h"
#include "numerics/minimal_gap.h"
#include "numerics/models.h"
#include "numerics/points.h"
#include "numerics/schur.h"
#include "numerics/sizes.h"
#include "numerics/stencils.h"
#include "numerics/stokes.h"
#include "numerics/torque.h"
#include "numerics/transport.h"
#include "numerics/viscosity.h"
#include "numerics/walls.h"
#include "numerics/wide_stencils.h"

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) != 0)
    std::cout.setstate(std::ios::failbit);

  // The long box has rows that one batch cannot hold.
  const NodeLayout small({12, 8, 16, 0.3}, MPI_COMM_WORLD);
  const NodeLayout long_box({NodeBatch::max_length + 6, 4, 6, 2},
                            MPI_COMM_WORLD);
  const NodeLayout coarse({24, 24, 24, 1. / 24}, MPI_COMM_WORLD);
  const NodeLayout fine({48, 48, 48, 1. / 48}, MPI_COMM_WORLD);

  test_stencils(small, "small box");
  test_stencils(long_box, "long box");
  test_gradient_on_walls(small);
  test_wide_stencils(small, "small box");
  test_wide_stencils(long_box, "long box");
  test_viscous_symbol();
  test_checkerboard_filter(small);
  test_checkerboard_rate();
  test_path_stretching();
  test_stretch_that_does_not_converge();
  test_correction_keeps_the_extension();
  test_extrapolation_is_stable(false);
  test_extrapolation_is_stable(true);
  test_schur_solver();
  test_stokes_order(coarse, fine);
  test_solvers_agree(small, {});
  test_solvers_agree(small, {0, 10});
  test_solvers_agree(small, {3, 2});
  test_acceleration(coarse, fine);
  test_transport_order(coarse, fine);
  test_spreading(small);
  test_carried_multipliers(small);
  test_greens_table(fine);
  test_factored_block();
  test_torque_layer(coarse);
  test_gap_modes();
  test_memory_of_many_radii();
  test_giving_up();
  test_models();
  test_owners_and_ghosts();
  test_rigid_body_solver();
  test_cluster();
  test_head_on_approach();
  test_squeezed_film(true);
  test_squeezed_film(false);
  test_turning_film();
  test_curved_wall();
  test_films();
  test_closest_points();
  test_elliptic_gap();
  test_gaps_to_walls();
  test_films_count_once();
  test_immersed_walls();
  test_cell_strain(small, "small box");
  test_cell_strain(long_box, "long box");
  test_proximal_map();
}
