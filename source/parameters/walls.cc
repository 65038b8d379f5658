#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/walls.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Domain = Parameters::Domain;

    constexpr const char *section_key   = "Domain/Cross-section";
    constexpr const char *cylinders_key = "Domain/Cylinders";

    /** In cells: how far a wall's forces reach, and so a cylinder's least
     * radius and gaps. */
    constexpr double wall_reach = 2;

    /** In cells. With less solid behind a wall, the grid's own would stiffen
     * it. */
    constexpr double least_thickness = 3;

    constexpr double narrowest_duct = 4; ///< In cells.

    /** The relative slack that lets a value sit on its bound, to six digits. */
    constexpr double six_digits = 1e-6;

    /** The cells for an inner length and both walls, in a number that
     * transforms quickly. */
    int
    count_with_walls(const double inner_cells)
    {
      for (int count = 2 * int(std::ceil(inner_cells * (1 - six_digits) / 2 +
                                         least_thickness));
           ;
           count += 2)
        {
          int rest = count;
          for (const int factor : {2, 3, 5, 7, 11, 13})
            while (rest % factor == 0)
              rest /= factor;
          if (rest == 1)
            return count;
        }
    }

    /** Whether the edges from a to b and from c to d cross, or come within @p
     * near. */
    bool
    do_meet(const Vector3 &a,
            const Vector3 &b,
            const Vector3 &c,
            const Vector3 &d,
            const double   near)
    {
      const auto parts = [](const Vector3 &from,
                            const Vector3 &to,
                            const Vector3 &p,
                            const Vector3 &q) {
        return signed_area({from, to, p}) * signed_area({from, to, q}) < 0;
      };
      return std::min({distance_to_edge(a, c, d),
                       distance_to_edge(b, c, d),
                       distance_to_edge(c, a, b),
                       distance_to_edge(d, a, b)}) < near ||
             (parts(a, b, c, d) && parts(c, d, a, b));
    }

    /** What is wrong with a polygon, or "". Corners count from 0. */
    std::string
    fault_of_polygon(const Domain &domain)
    {
      const std::size_t n = domain.corners.size();
      if (n < 3 || n > limits::corners)
        return sentence("a polygon needs from 3 to ",
                        limits::corners,
                        " corners, but this has ",
                        n,
                        ". Write them as y, z; y, z; y, z.");

      std::vector<Vector3> p;
      for (const auto &[y, z] : domain.corners)
        {
          if (std::max(std::abs(y) / domain.size[1],
                       std::abs(z) / domain.size[2]) > 0.5 + six_digits)
            return "the corner " + brief(y) + ", " + brief(z) +
                   " lies outside Domain/Size, which allows y up to " +
                   brief(domain.size[1] / 2) + " and z up to " +
                   brief(domain.size[2] / 2) +
                   " either way. Center the polygon on the x axis, or enlarge "
                   "the size.";
          p.emplace_back(Vector3({0, y, z}));
        }

      const double h = domain.cell_size, near = six_digits * h;
      for (std::size_t i = 0; i < n; ++i)
        if ((p[i] - p[(i + 1) % n]).norm() < near)
          return sentence("the corners ",
                          i,
                          " and ",
                          (i + 1) % n,
                          " are the same. Remove one.");
      for (std::size_t i = 0; i < n; ++i)
        for (std::size_t j = i + 2; j < n - (i == 0 ? 1 : 0); ++j)
          if (do_meet(p[i], p[i + 1], p[j], p[(j + 1) % n], near))
            return sentence("the edges from the corners ",
                            i,
                            " and ",
                            j,
                            " cross or touch. List the corners in their order "
                            "around the wall.");

      // This is the hydraulic diameter, which is a square's side.
      const double cells =
        4 * std::abs(signed_area(p)) / Outline(p, 0).length() / h;
      if (cells < narrowest_duct * (1 - six_digits))
        return sentence("the polygon is about ",
                        cells,
                        " cells wide, but needs ",
                        narrowest_duct,
                        ". Widen it, or raise Domain/Cells across the gap.");
      return "";
    }

    /** A warning if two edges face each other more closely than the grid can
     * tell, or "". */
    std::string
    thin_part_of_polygon(const Domain &domain)
    {
      const std::size_t n = domain.corners.size();
      const auto        p = [&](const std::size_t i) {
        return Vector3({0, domain.corners[i % n][0], domain.corners[i % n][1]});
      };
      for (std::size_t i = 0; i < n; ++i)
        for (std::size_t j = i + 2; j < n - (i == 0 ? 1 : 0); ++j)
          if (const Vector3 a = p(i + 1) - p(i), b = p(j + 1) - p(j);
              a * b < -0.9 * a.norm() * b.norm() &&
              do_meet(p(i),
                      p(i + 1),
                      p(j),
                      p(j + 1),
                      wall_reach * domain.cell_size * (1 - six_digits)))
            return sentence(
              "the edges from the corners ",
              i,
              " and ",
              j,
              " come within ",
              wall_reach,
              " cells of each other. The grid does not resolve so thin a fin "
              "or slot. Raise Domain/Cells across the gap.");
      return "";
    }

    void
    derive_duct(Domain &domain, const std::string &text, Settings &prm)
    {
      const double y = domain.size[1] / 2, z = domain.size[2] / 2,
                   h = domain.cell_size;
      if (2 * y / h < narrowest_duct * (1 - six_digits) ||
          2 * y / h > limits::cells_along_edge)
        return prm.refuse(
          "Domain/Size",
          sentence("the duct is ",
                   2 * y / h,
                   " cells wide, but needs from ",
                   narrowest_duct,
                   " to ",
                   int(limits::cells_along_edge),
                   ". Change its width, or Domain/Cells across the gap."));

      if (text == "rectangle")
        domain.corners = {{y, z}, {-y, z}, {-y, -z}, {y, -z}};
      else if (text != "ellipse")
        {
          for (const auto &corner : split_list(text))
            domain.corners.push_back(
              {to_number(corner[0]), to_number(corner[1])});
          if (domain.corners.front() == domain.corners.back())
            domain.corners.pop_back();
          if (const std::string fault = fault_of_polygon(domain);
              !fault.empty())
            {
              domain.corners.clear();
              return prm.refuse(section_key, fault);
            }
          if (const std::string doubt = thin_part_of_polygon(domain);
              !doubt.empty())
            prm.warn(section_key, doubt);
        }
      domain.cross_section = text == "ellipse" ? Domain::CrossSection::ellipse :
                                                 Domain::CrossSection::polygon;
      domain.cells[1]      = count_with_walls(2 * y / h);
      domain.cells[2]      = count_with_walls(2 * z / h);
    }

    /** What is wrong with a cylinder beside the domain's earlier ones, or "".
     */
    std::string
    fault_of_cylinder(const Domain::Cylinder &cylinder, const Domain &domain)
    {
      const auto [x, z, radius] = cylinder;
      const std::string name = sentence("cylinder ", domain.cylinders.size());
      if (radius <= 0)
        return name + " has a radius of " + brief(radius) +
               ". Write x, z and a radius above 0.";
      if (std::abs(x) > limits::periods_from_origin * domain.size[0])
        return name + " is so far away that round-off blurs its position. Move "
                      "it nearer.";

      std::vector<std::pair<double, std::string>> gaps = {
        {domain.size[2] / 2 - std::abs(z) - radius, "a wall"},
        {domain.size[0] - 2 * radius, "its periodic image"}};
      for (const Domain::Cylinder &other : domain.cylinders)
        gaps.emplace_back(
          std::hypot(std::remainder(x - other.x, domain.size[0]), z - other.z) -
            radius - other.radius,
          sentence("cylinder ", gaps.size() - 2));
      const auto [gap, neighbor] = *std::min_element(gaps.begin(), gaps.end());
      if (gap <= 0)
        return name + " touches or crosses " + neighbor +
               ". Move it, make it thinner, or enlarge Domain/Size.";

      const double least = std::min(gap, radius);
      if (least >= wall_reach * domain.cell_size * (1 - six_digits))
        return "";
      return name + (gap < radius ? "'s gap to " + neighbor : "'s radius") +
             " spans " + brief(least / domain.cell_size) +
             " cells, but needs " + brief(wall_reach) +
             ". Enlarge it, or raise Domain/Cells across the gap to at least " +
             brief(2 * std::ceil(wall_reach / 2 * domain.size[2] / least *
                                 (1 - six_digits))) +
             ".";
    }
  } // namespace


  void
  derive_walls(Values &values, Settings &prm)
  {
    Domain &domain = values.parameters.domain;
    if (!prm.are_valid(
          {"Domain/Size", "Domain/Cells across the gap", section_key}))
      return;

    if (values.cross_section != "slit")
      {
        if (!values.cylinders.empty())
          prm.refuse(
            cylinders_key,
            "cylinders need a slit, as the solver takes only walls that all "
            "run along the same axis. Remove them, or Domain/Cross-section.");
        return derive_duct(domain, values.cross_section, prm);
      }

    if (values.cylinders.size() > limits::cylinders)
      return prm.refuse(cylinders_key,
                        sentence("there are more than the limit of ",
                                 limits::cylinders,
                                 ". Use fewer."));
    for (const Vector3 &entry : values.cylinders)
      {
        const Domain::Cylinder cylinder = {entry[0], entry[1], entry[2]};
        if (const std::string fault = fault_of_cylinder(cylinder, domain);
            !fault.empty())
          return prm.refuse(cylinders_key, fault);
        domain.cylinders.push_back(cylinder);
      }
  }
} // namespace OldroydSpheres::internal
