#include <oldroyd_spheres/parameters/text.h>
#include <oldroyd_spheres/tables/columns.h>

#include <algorithm>
#include <array>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * The best spelling comes first. A * stands for each axis of a vector, and
     * a + joins columns that count only together.
     */
    constexpr std::array<std::array<std::string_view, 2>, 13> vocabulary = {
      {{"*",
        "* center* *center position* *position pos* *pos *0 0* *u centers* "
        "positions* centroid* *centroid coord* *coord coords* coordinate* "
        "*coordinate coordinates* location* particleposition* points* point* "
        "p* *p c* *c r*"},
       {"*s", "*s *su"},
       {"v*", "v* velocity* vel* velo*"},
       {"w*", "w* omega* angularvelocity* angvel*"},
       {"radius",
        "radius radii particleradius shapeargument shapearguments "
        "shapeargument0 rad rp r a"},
       {"diameter", "diameter diameters particlediameter diam dia dp d"},
       {"a+b+c",
        "semiaxis* semiaxes* semiaxisa+semiaxisb+semiaxisc asphericalshape* "
        "radiusx+radiusy+radiusz a+b+c"},
       {"da+db+dc",
        "diameterx+diametery+diameterz shapex+shapey+shapez "
        "cdiameter1+cdiameter2+cdiameter3"},
       {"qw+qx+qy+qz",
        "qw+qx+qy+qz quatw+quati+quatj+quatk quatw+quatx+quaty+quatz "
        "quaternionw+quaternionx+quaterniony+quaternionz "
        "orientationw+orientationx+orientationy+orientationz"},
       {"density", "density densities particledensity rhop rho \u03c1"},
       {"time", "time timestep frame"},
       {"id", "sphere id particleid particle pointid index unnamed0"},
       {"type", "type species element"}}};

    /** @p pattern for each axis, or just once if it is no vector's. */
    Cells
    spell_out(const std::string_view pattern, const std::string_view axes)
    {
      if (const auto group = split(pattern, "+"); group.size() > 1)
        return {group.begin(), group.end()};
      const std::size_t star = pattern.find('*');
      Cells names(star == std::string_view::npos ? 1 : 3, std::string(pattern));
      for (std::size_t i = 0; names.size() == 3 && i < 3; ++i)
        names[i][star] = axes[i];
      return names;
    }

    /** The first of the @p spellings that is whole among the @p names. */
    Cells
    find_spelling(const Cells &names, const std::string_view spellings)
    {
      for (const std::string_view pattern : split_words(spellings))
        for (const std::string_view axes : {"xyz", "012", "123"})
          {
            Cells wanted = spell_out(pattern, axes);
            if (std::all_of(wanted.begin(), wanted.end(), [&](auto &name) {
                  return find_column(names, name).has_value();
                }))
              return wanted;
            // Only a word's components have numbers: V1 is any first column.
            if (pattern.size() < 4 || pattern.back() != '*')
              break;
          }
      return {};
    }

    /** "x (m), pos[0]" becomes "x , pos0". */
    std::string
    without_units(const std::string_view line)
    {
      std::string result, unit;
      bool        in_brackets = false;
      for (const char c : line)
        if (c == '(' || c == '[' || c == ')' || c == ']')
          {
            const bool is_axis =
              try_count(unit) && !result.empty() && result.back() >= 'A';
            result += is_axis ? unit : "";
            in_brackets = c == '(' || c == '[';
            unit.clear();
          }
        else
          (in_brackets ? unit : result) += c;
      return result;
    }

    /** The parts of a comment that may list the columns, best first. */
    Cells
    lists_in_comment(std::string text)
    {
      // Yade's export.textExt and SpherePack.save.
      if (text.rfind("##PERIODIC::", 0) == 0)
        return {"x y z r attrs"};
      text.erase(0, text.find_first_not_of("#%/ \t"));
      if (text.rfind("format ", 0) == 0 && text.find("x_y_z") < text.size())
        std::replace(text.begin(), text.end(), '_', ' ');

      for (const std::string label :
           {"item: atoms ", ": ", "= ", "format ", "columns "})
        if (const auto at = to_lower(text).find(label); at < text.size())
          return {text.substr(at + label.size()), text};
      return {text};
    }
  } // namespace

  std::string
  bare_name(const std::string &name)
  {
    const std::size_t last = name.rfind('_');
    const bool        has_unit =
      last < name.size() &&
      find_column({"m", "cm", "mm", "um", "nm"}, name.substr(last + 1));
    std::string bare = fold(name.substr(0, has_unit ? last : name.find('/')));
    if (const std::size_t colon = bare.find(':');
        colon != std::string::npos && try_count(bare.substr(0, colon)))
      bare.erase(0, colon);
    for (const char mark : {':', '.', '[', ']'})
      bare.erase(std::remove(bare.begin(), bare.end(), mark), bare.end());
    return bare;
  }

  std::optional<std::size_t>
  find_column(const Cells &names, const std::string &name)
  {
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end())
      return {};
    return found - names.begin();
  }

  Cells
  meanings_of(const Cells &names)
  {
    Cells bare(names.size()), meanings(names.size());
    std::transform(names.begin(), names.end(), bare.begin(), bare_name);
    for (const auto &[meaning, spellings] : vocabulary)
      if (meaning != "*s" || !find_column(meanings, "x"))
        {
          const Cells found = find_spelling(bare, spellings);
          for (std::size_t i = 0; i < bare.size(); ++i)
            if (const auto axis = find_column(found, bare[i]))
              meanings[i] = spell_out(meaning, "xyz")[*axis];
        }

    // Beside a radius, and with no orientation, a, b and c are something else.
    if ((find_column(meanings, "radius") ||
         find_column(meanings, "diameter")) &&
        !find_column(meanings, "qw"))
      for (std::size_t i = 0; i < bare.size(); ++i)
        if (meanings[i] == bare[i] && find_column({"a", "b", "c"}, bare[i]))
          meanings[i].clear();
    return meanings;
  }

  bool
  has_center(const Cells &names)
  {
    const Cells meanings = meanings_of(names);
    return find_column(meanings, "x") || find_column(meanings, "xs");
  }

  std::optional<Cells>
  try_header(const TableLine &line)
  {
    // A # may also be a part of a name, as in "Sphere #".
    const std::string content = line.content(), whole = to_plain(line.text);
    for (const std::string &text :
         trim(content).empty() ? lists_in_comment(std::string(trim(whole))) :
                                 Cells{content, whole})
      for (const char delimiter : std::string_view(";|\t, "))
        if (Cells names = split_cells(without_units(text), delimiter);
            names.size() >= 3 && has_center(names))
          return names;
    return {};
  }
} // namespace OldroydSpheres::internal
