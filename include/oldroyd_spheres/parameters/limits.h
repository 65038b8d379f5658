#pragma once

#include <cstddef>

/** Bounds on the input, far above real use. doc/input.md lists them. */
namespace OldroydSpheres::internal::limits
{
  inline constexpr std::size_t spheres             = 100000;
  inline constexpr std::size_t corners             = 1000;
  inline constexpr std::size_t cylinders           = 1000;
  inline constexpr std::size_t modes               = 16;
  inline constexpr std::size_t file_mebibytes      = 64;
  inline constexpr std::size_t nesting             = 16;
  inline constexpr std::size_t included_files      = 256;
  inline constexpr std::size_t expression_length   = 4000;
  inline constexpr std::size_t reported_problems   = 50;
  inline constexpr double      aspect_ratio        = 8;
  inline constexpr double      cells_along_edge    = 100000;
  inline constexpr double      periods_from_origin = 1e6;

  /** In cells. A smaller body has too few points to be rigid. */
  inline constexpr double least_radius = 1.5;

  /** In radii. No narrower gap is told apart from this one. */
  inline constexpr double narrowest_gap = 1e-7;

  /** Keeps a volume, or any product of three inputs, finite. */
  inline constexpr double magnitude = 1e100;
} // namespace OldroydSpheres::internal::limits
