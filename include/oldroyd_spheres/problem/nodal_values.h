#pragma once

#include <oldroyd_spheres/output/field_writer.h>
#include <oldroyd_spheres/problem/state.h>

namespace OldroydSpheres::internal
{
  /** The present fields at the nodes of this rank's cells, for output.
   * Construction is collective. */
  class NodalValues
  {
  public:
    explicit NodalValues(State &state);

    /** As ParaView is shown them. */
    NodeValues
    operator()(const NodeIndex &node) const;

    /** With the walls' motion. In a solid it is the fictitious fluid's. */
    Vector3
    velocity(const NodeIndex &node) const;

    /** All of the fluid's stress but the pressure, the solvent's and that of
     * its momentum. */
    Symmetric
    extra_stress(const NodeIndex &node) const;

    const FieldArrays arrays;

  private:
    /** The mean of one of the `cells` around a node. */
    double
    around(const NodeIndex &node, unsigned int component) const;

    void
    add_polymer(unsigned int node, NodeValues &values) const;

    const State          &state;
    const UndisturbedFlow flow;

    /** Of a generalized Newtonian fluid: xx, yy, zz and xz of the extra stress,
     * the fluidity, and 1 if the cell has yielded. */
    Field<6> cells;
  };
} // namespace OldroydSpheres::internal
