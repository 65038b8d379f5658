#pragma once

#include <oldroyd_spheres/output/recorder.h>
#include <oldroyd_spheres/problem/state.h>

namespace OldroydSpheres::internal
{
  /** Add the present fields and spheres to the ParaView series. */
  void
  record_snapshot(State &state, Recorder &recorder);

  void
  record_checkpoint(State             &state,
                    Recorder          &recorder,
                    Recorder::Occasion occasion);
} // namespace OldroydSpheres::internal
