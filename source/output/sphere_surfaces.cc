#include <oldroyd_spheres/output/sphere_surfaces.h>

#include <deal.II/base/data_out_base.h>

#include <cmath>
#include <locale>
#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Surface = dealii::DataOutBase::Patch<2, 3>;

    /** A sphere is an inflated cube, with this many cells along each edge. */
    constexpr unsigned int cells_per_edge  = 8;
    constexpr unsigned int points_per_edge = cells_per_edge + 1;
    constexpr unsigned int points_per_face = points_per_edge * points_per_edge;

    /** The direction, in body axes, of a point on one of the cube's faces. */
    Vector3
    direction(const unsigned int face, const unsigned int point)
    {
      const auto across = [](const unsigned int index) {
        return std::tan(pi / 2 * (1. * index / cells_per_edge - 0.5));
      };
      const unsigned int axis = face / 2;
      const double       side = face % 2 == 0 ? 1 : -1;

      // Mirroring the far face keeps its cells facing outward.
      Vector3 on_cube;
      on_cube[axis]           = side;
      on_cube[(axis + 1) % 3] = side * across(point % points_per_edge);
      on_cube[(axis + 2) % 3] = across(point / points_per_edge);
      return on_cube / on_cube.norm();
    }

    /** VTK cannot read the file that deal.II writes for no patches. */
    constexpr auto empty_file = R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="0.1">
  <UnstructuredGrid>
    <Piece NumberOfPoints="0" NumberOfCells="0">
      <Points><DataArray type="Float32" NumberOfComponents="3"/></Points>
      <Cells><DataArray type="Int32" Name="connectivity"/></Cells>
    </Piece>
  </UnstructuredGrid>
</VTKFile>
)";

    Surface
    face_patch(const Sphere      &sphere,
               const std::size_t  id,
               const unsigned int face)
    {
      const Matrix3 axes      = rotation_of(sphere.orientation);
      const Vector3 semi_axes = shape_of(sphere).semi_axes;

      Surface patch;
      patch.reference_cell       = dealii::ReferenceCells::Quadrilateral;
      patch.n_subdivisions       = cells_per_edge;
      patch.points_are_available = true;

      // The rows are three vectors, two scalars and the point's coordinates.
      patch.data.reinit(14, points_per_face);
      for (unsigned int point = 0; point < points_per_face; ++point)
        {
          unsigned int row    = 0;
          const auto   scalar = [&](const double value) {
            patch.data(row++, point) = static_cast<float>(value);
          };
          const auto vector = [&](const Vector3 &value) {
            for (unsigned int d = 0; d < 3; ++d)
              scalar(value[d]);
          };

          vector(sphere.center);
          vector(sphere.velocity);
          vector(sphere.angular_velocity);
          scalar(sphere.radius);
          scalar(static_cast<double>(id));
          vector(sphere.center +
                 axes * schur_product(semi_axes, direction(face, point)));
        }
      return patch;
    }
  } // namespace


  std::string
  sphere_surfaces(const std::vector<Sphere> &spheres, const Vector3 &box_size)
  {
    if (spheres.empty())
      return empty_file;

    std::vector<Surface> patches;
    for (std::size_t id = 0; id < spheres.size(); ++id)
      {
        Sphere wrapped = spheres[id];
        for (const unsigned int d : {0, 1})
          wrapped.center[d] = std::remainder(wrapped.center[d], box_size[d]);
        for (unsigned int face = 0; face < 6; ++face)
          patches.push_back(face_patch(wrapped, id, face));
      }

    constexpr auto as_vector =
      dealii::DataComponentInterpretation::component_is_part_of_vector;

    std::vector<std::string> names;
    std::vector<std::tuple<unsigned int,
                           unsigned int,
                           std::string,
                           std::remove_const_t<decltype(as_vector)>>>
      vectors;
    for (const char *name : {"center", "velocity", "angular_velocity"})
      {
        vectors.emplace_back(names.size(), names.size() + 2, name, as_vector);
        names.insert(names.end(), 3, name);
      }
    names.insert(names.end(), {"radius", "id"});

    dealii::DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level   = decltype(flags.compression_level)::best_speed;

    std::ostringstream out;
    out.imbue(std::locale::classic());
    dealii::DataOutBase::write_vtu(patches, names, vectors, flags, out);
    return out.str();
  }
} // namespace OldroydSpheres::internal
