#pragma once

// Which physics an input asks for, above all where it has left that to a
// default.

#include <oldroyd_spheres/parameters/input.h>

namespace OldroydSpheres::internal
{
  // Each gives whole lines of the header.

  /** The fluid's constants. */
  std::string
  describe_constants(const Input &input);

  /** What drives the flow. */
  std::string
  describe_forcing(const Input &input);

  /** The bodies' sizes and densities. */
  std::string
  describe_materials(const Input &input);

  /** What acts on the flow although the input may not mean it to. */
  std::string
  describe_side_effects(const Input &input);

  /** Of a fluid's default density beside bodies in other units. Or "". */
  std::string
  density_warning(const Input &input);
} // namespace OldroydSpheres::internal
