#pragma once

#include <oldroyd_spheres/discretization/node_layout.h>

#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * A number for each row along x, such as its mean velocity. Every rank has
   * all of them. In a slit, the rows of a plane share one.
   */
  class RowValues
  {
  public:
    explicit RowValues(const NodeLayout &layout)
      : lattice(layout.lattice)
      , width(layout.region.channel.is_duct() ? lattice.ny : 1)
      , values(std::size_t(width) * (lattice.nz + 1))
    {
    }

    double &
    operator[](const NodeIndex &row)
    {
      return values[place_of(row)];
    }

    double
    operator[](const NodeIndex &row) const
    {
      return values[place_of(row)];
    }

    /** How many rows share a value. */
    int
    n_sharing() const
    {
      return lattice.ny / width;
    }

    /** The derivatives along y and z, by centered differences. */
    Vector3
    slope(const NodeIndex &row) const;

    /** Bilinear between the rows. */
    double
    at(const Vector3 &point) const;

    Lattice             lattice;
    int                 width;
    std::vector<double> values;

  private:
    std::size_t
    place_of(const NodeIndex &row) const
    {
      return std::size_t(row[2]) * width + (width > 1 ? row[1] : 0);
    }
  };
} // namespace OldroydSpheres::internal
