#pragma once

#include <oldroyd_spheres/base/ranks.h>
#include <oldroyd_spheres/base/vector3.h>
#include <oldroyd_spheres/spheres/per_body.h>

#include <array>
#include <optional>
#include <vector>

#include <deal.II/base/array_view.h>

namespace OldroydSpheres::internal
{
  /** A velocity and an angular velocity, or a force and a torque. */
  using Vector6 = dealii::Tensor<1, 6>;
  using Matrix6 = dealii::Tensor<2, 6>;

  inline Vector6
  join(const Vector3 &a, const Vector3 &b)
  {
    return Vector6({a[0], a[1], a[2], b[0], b[1], b[2]});
  }

  inline Vector3
  linear_part(const Vector6 &v)
  {
    return Vector3({v[0], v[1], v[2]});
  }

  inline Vector3
  angular_part(const Vector6 &v)
  {
    return Vector3({v[3], v[4], v[5]});
  }

  inline void
  sum_loads_over_ranks(std::vector<Vector6> &loads, MPI_Comm communicator)
  {
    if (loads.empty())
      return;
    dealii::ArrayView<double> entries(&loads[0][0], 6 * loads.size());
    sum_over_ranks(entries, communicator);
  }

  /**
   * Acts on the linear part with one matrix, and on the angular with another.
   */
  inline Matrix6
  block_diagonal(const Matrix3 &linear, const Matrix3 &angular)
  {
    Matrix6 result;
    for (unsigned int i = 0; i < 3; ++i)
      {
        result[i]     = join(linear[i], {});
        result[3 + i] = join({}, angular[i]);
      }
    return result;
  }

  /** Takes (V, omega) at a center to the same motion seen from @p arm. */
  inline Matrix6
  shift_of_origin(const Vector3 &arm)
  {
    Matrix6 shift;
    for (unsigned int i = 0; i < 6; ++i)
      shift[i][i] = 1;
    for (unsigned int i = 0; i < 3; ++i)
      {
        const unsigned int j = (i + 1) % 3, k = (i + 2) % 3;
        shift[i][3 + j] = arm[k];
        shift[i][3 + k] = -arm[j];
      }
    return shift;
  }

  /** What the fluid exerts on a sphere. */
  struct FluidLoad
  {
    Vector6 force_and_torque;
    Matrix3 first_moment; ///< Of the surface traction.
    Vector6 inner_motion; ///< Of the fluid in the sphere, if that has inertia.

    FluidLoad
    operator+(const FluidLoad &other) const
    {
      return {force_and_torque + other.force_and_torque,
              first_moment + other.first_moment,
              inner_motion + other.inner_motion};
    }
  };

  /**
   * The spheres' equations of motion over one step, Z U + K^T lambda = g.
   * U holds all (V, omega), and K^T lambda is what the spheres exert on the
   * fluid through the multipliers. Z holds inertia and lubrication, is positive
   * semidefinite, and may be zero.
   *
   * Z and g are the sums of all ranks' terms, which may be for ghosts too.
   */
  struct RigidBodySystem
  {
    /** A term of Z. */
    struct Block
    {
      int     row;
      int     column;
      Matrix6 values;
    };

    std::vector<Block> blocks;
    PerBody<Vector6>   right_hand_side;

    /** A known velocity replaces its equation. */
    PerBody<std::array<std::optional<double>, 6>> prescribed;
  };
} // namespace OldroydSpheres::internal
