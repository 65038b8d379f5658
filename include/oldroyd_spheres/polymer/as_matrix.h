#pragma once

#include <oldroyd_spheres/base/vector3.h>
#include <oldroyd_spheres/polymer/symmetric.h>

namespace OldroydSpheres::internal
{
  inline Matrix3
  as_matrix(const Symmetric &s)
  {
    return Matrix3(
      {{s.xx, s.xy, s.xz}, {s.xy, s.yy, s.yz}, {s.xz, s.yz, s.zz}});
  }
} // namespace OldroydSpheres::internal
