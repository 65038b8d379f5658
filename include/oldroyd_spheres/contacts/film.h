#pragma once

#include <oldroyd_spheres/contacts/film_mesh.h>
#include <oldroyd_spheres/polymer/constitutive_model.h>

namespace OldroydSpheres::internal
{
  /** What all films of a run have in common. */
  struct FilmFluid
  {
    const ConstitutiveModel &model;
    double                   relaxation_time;

    /** The thickness from which the grid needs no help. */
    double range;
  };

  /**
   * The polymer between two near bodies, in the film's own axes.
   *
   * C is carried and stretched by the Newtonian flow. By the reciprocal
   * theorem, a stress tau then resists the relative motion q_k with the load
   *
   *     integral of tau : grad u_k,
   *
   * where u_k is the Newtonian flow of q_k = 1. Loads are per unit of the
   * polymer's viscosity.
   */
  struct Film
  {
    static FilmMesh::Field
    at_rest()
    {
      FilmMesh::Field C;
      C.fill(identity);
      return C;
    }

    /** Let the gap change to @p gap, while the rest of @p q is constant. */
    void
    advance(const FilmFluid &fluid, const Vector6 &q, double gap, double time);

    /** Bodies that are not round bring other curvatures to the gap. */
    void
    bend(double reduced_radius, double second_radius);

    FilmShape       shape;
    FilmMesh::Field conformation = at_rest();

    /** The load of a linear fluid, which lags as in a Contact. */
    Vector6 linear_load;

    /** The polymer's load, and its stiffness over that at rest. */
    Vector6 load;
    double  stiffness = 1;
  };
} // namespace OldroydSpheres::internal
