#include <oldroyd_spheres/parameters/derived.h>
#include <oldroyd_spheres/parameters/drive.h>
#include <oldroyd_spheres/parameters/fluid.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/walls.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Method = Parameters::Method;

    constexpr const char *size_key  = "Domain/Size";
    constexpr const char *cells_key = "Domain/Cells across the gap";

    /** Count the cells along x or y. */
    void
    derive_edge(Parameters::Domain &domain, const unsigned int d, Settings &prm)
    {
      const double      h     = domain.cell_size;
      const double      count = domain.size[d] / h;
      const double      even  = 2 * std::round(count / 2);
      const double      below = std::max(4., 2 * std::floor(count / 2));
      const std::string fact  = std::string("the edge along ") + "xy"[d] +
                               " holds " + brief(count, 8) + " cells of size " +
                               brief(h);

      if (even > limits::cells_along_edge)
        prm.refuse(size_key,
                   fact + ", beyond the limit of " +
                     brief(limits::cells_along_edge) +
                     ". Shorten it or use fewer cells.");
      else if (even < 4 || std::abs(count - even) > 1e-6 * even)
        prm.refuse(size_key,
                   fact + ", but needs an even number, at least 4. Make it " +
                     brief(below * h, 8) + " or " + brief((below + 2) * h, 8) +
                     ", or change " + cells_key + ".");
      else
        {
          // 0.666667 stands for 2/3, and the cells must be exact cubes.
          domain.cells[d] = static_cast<int>(even);
          if (std::abs(count - even) > 1e-15 * even)
            domain.size[d] = even * h;
        }
    }

    void
    derive_cells(Parameters::Domain &domain,
                 const int           across,
                 const bool          is_duct,
                 Settings           &prm)
    {
      domain.cell_size = std::nan("");
      if (!prm.are_valid({size_key, cells_key}))
        return;

      const double h = domain.cell_size = domain.size[2] / across;
      if (h < 1 / limits::magnitude)
        return prm.refuse(size_key,
                          "the cells are smaller than the limit of " +
                            brief(1 / limits::magnitude) +
                            ". Use a smaller unit of length.");
      if (across % 2 != 0)
        return prm.refuse(
          cells_key,
          brief(across) +
            " is odd, but a pressure cell spans two velocity cells. Use " +
            brief(across - 1) + " or " + brief(across + 1) + ".");

      domain.cells[2] = across;
      derive_edge(domain, 0, prm);
      if (!is_duct)
        derive_edge(domain, 1, prm);
    }

    void
    derive_method(Method &method, const std::string &stencils, Settings &prm)
    {
      const bool is_published = method.coupling == Method::Coupling::published;
      if (stencils == "published" || (stencils == "auto" && is_published))
        method.stencils = Method::Stencils::published;

      if (!is_published && method.point_spacing.value_or(1) < 1 &&
          prm.are_valid({"Method/Coupling"}))
        prm.refuse("Method/Point spacing",
                   "the true size coupling needs a spacing from 1 to 4 cells. "
                   "Raise it, or write auto.");
    }
  } // namespace

  void
  derive_parameters(Values &values, Settings &prm)
  {
    Parameters &parameters = values.parameters;
    derive_cells(parameters.domain,
                 values.cells_across_gap,
                 values.cross_section != "slit",
                 prm);
    derive_walls(values, prm);
    derive_method(parameters.method, values.stencils, prm);
    derive_fluid(values, prm);
    derive_drive(parameters, prm);
    if (parameters.friction > 0 && parameters.roughness == 0 &&
        prm.are_valid({"Spheres/Roughness"}))
      prm.refuse("Spheres/Friction",
                 "smooth surfaces never touch, and so have no friction. Set "
                 "Spheres/Roughness too, such as to 0.005 radii.");
    if (parameters.fluid.viscosity_law &&
        parameters.method.grad_div.value_or(1) < 1)
      prm.refuse("Method/Grad-div",
                 "a viscosity that depends on the rate needs at least 1. Raise "
                 "it, or write auto.");


    std::string &directory = parameters.output.directory;
    if (to_lower(directory) == "auto")
      directory = "output" / std::filesystem::path(prm.file).stem();
    else if (directory.empty())
      prm.refuse("Output/Directory",
                 "the value is missing. Name a directory, or write auto.");
  }

  double
  choose_minimal_gap(const Values &values, Settings &prm)
  {
    const Parameters &parameters = values.parameters;
    const double      h          = parameters.domain.cell_size;
    const double      roughness  = parameters.roughness;
    if (values.minimal_gap)
      {
        if (roughness > 0 && roughness < *values.minimal_gap * h)
          prm.warn("Method/Minimal gap",
                   "this keeps surfaces farther apart than Spheres/Roughness, "
                   "so they never touch. Lower it, or write auto.");
        return *values.minimal_gap * h;
      }

    double radius =
      parameters.spheres.empty() ? h : parameters.spheres[0].radius;
    for (const Parameters::Sphere &sphere : parameters.spheres)
      radius = std::min(radius, sphere.radius);
    const double gap =
      parameters.method.coupling == Method::Coupling::published ? h / 16 :
                                                                  1e-6 * radius;
    return roughness > 0 ? std::min(gap, roughness) : gap;
  }
} // namespace OldroydSpheres::internal
