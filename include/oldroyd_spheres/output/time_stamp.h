#pragma once

#include <oldroyd_spheres/output/file.h>

#include <algorithm>
#include <string>

namespace OldroydSpheres::internal
{
  /**
   * The text of a .vtu or .pvtu file, with its time as the TimeValue that VTK's
   * readers look for. deal.II can only write a float named TIME.
   */
  inline std::string
  with_time_stamp(std::string file, const double time)
  {
    const std::size_t grid =
      std::min(file.find("<UnstructuredGrid"), file.find("<PUnstructuredGrid"));
    return file.insert(file.find('>', grid) + 1,
                       "\n<FieldData>\n"
                       "<DataArray type=\"Float64\" Name=\"TimeValue\" "
                       "NumberOfTuples=\"1\" format=\"ascii\">" +
                         exact_text(time) + "</DataArray>\n</FieldData>");
  }
} // namespace OldroydSpheres::internal
