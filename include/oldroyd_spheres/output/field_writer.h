#pragma once

#include <oldroyd_spheres/discretization/tiles.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/polymer/symmetric.h>

#include <functional>

namespace OldroydSpheres::internal
{
  /** What ParaView is shown at a node. */
  struct NodeValues
  {
    Vector3                              velocity;
    double                               pressure = 0;
    std::array<Symmetric, limits::modes> conformations;
    Symmetric                            polymer_stress;
    double                               fluid_fraction = 1;
    double                               viscosity = 0, yielded = 0;
  };

  /** Which of those a file has. */
  struct FieldArrays
  {
    unsigned int n_modes;
    bool         has_fluid_fraction = false;
    bool         has_viscosity      = false; ///< And `yielded`.
  };

  /**
   * Write @p directory + @p stem + ".pvtu" and its pieces. Each rank asks for
   * the values at the nodes of its own cells.
   */
  void
  write_fields(const Tiles                                        &tiles,
               const std::function<NodeValues(const NodeIndex &)> &values_at,
               const FieldArrays                                  &arrays,
               double                                              time,
               const std::string                                  &directory,
               const std::string                                  &stem);
} // namespace OldroydSpheres::internal
