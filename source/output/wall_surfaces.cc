#include <oldroyd_spheres/output/wall_surfaces.h>

#include <deal.II/base/data_out_base.h>
#include <deal.II/grid/reference_cell.h>

#include <sstream>

namespace OldroydSpheres::internal
{
  std::string
  wall_surfaces(const Channel &channel)
  {
    constexpr unsigned int corners_of_a_curve = 96;

    Vector3 half;
    half[channel.axis()] = channel.size[channel.axis()] / 2;

    std::vector<dealii::DataOutBase::Patch<2, 3>> patches;
    const std::vector<Outline> outlines = channel.outlines(corners_of_a_curve);
    for (unsigned int id = 0; id < outlines.size(); ++id)
      {
        const std::vector<Vector3> &corners = outlines[id].corners;
        for (unsigned int n = 0; n < corners.size(); ++n)
          {
            auto &patch          = patches.emplace_back();
            patch.reference_cell = dealii::ReferenceCells::Quadrilateral;
            for (unsigned int v = 0; v < 4; ++v)
              patch.vertices[v] =
                dealii::Point<3>(corners[(n + v / 2) % corners.size()] +
                                 (v % 2 == 0 ? -half : half));
            patch.data.reinit(1, 4);
            patch.data.fill(float(id));
          }
      }

    dealii::DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    std::ostringstream out;
    out.imbue(std::locale::classic());
    dealii::DataOutBase::write_vtu(patches, {"id"}, {}, flags, out);

    const std::string text = out.str();
    return std::string(walls_signature) + text.substr(text.find("<VTKFile"));
  }
} // namespace OldroydSpheres::internal
