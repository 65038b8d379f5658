#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/text.h>
#include <oldroyd_spheres/tables/columns.h>
#include <oldroyd_spheres/tables/shapes.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    bool
    has_any(const std::string &name, const std::string_view pieces)
    {
      const auto words = split_words(pieces);
      return std::any_of(words.begin(), words.end(), [&](const auto word) {
        return name.find(word) != std::string::npos;
      });
    }

    /** As in shapex or c_shape[1]. */
    bool
    is_component(const std::string &bare)
    {
      return bare.find_last_of("xyz0123456789") + 1 == bare.size();
    }

    bool
    suggests_orientation(const std::string &name)
    {
      const std::string bare = bare_name(name);
      const std::string stem = bare.substr(0, bare.size() - 1);
      return has_any(bare, "quat orient euler angle director") ||
             find_column({"theta", "phi", "psi", "yaw", "mux"}, bare) ||
             ((stem == "q" || stem == "cq") && is_component(bare));
    }

    /** A superquadric is an ellipsoid if its exponents have this value. */
    std::optional<double>
    round_exponent(const std::string &bare)
    {
      if (has_any(bare, "superquadricroundness")) // OVITO
        return 1;
      if (has_any(bare, "blockiness") ||
          find_column({"roundness1", "roundness2", "block1", "block2"}, bare))
        return 2;
      return {};
    }

    /** Lethe's Euler angles stand for the matrix Rx Ry Rz. */
    Quaternion
    from_euler_angles(const Vector3 &angles)
    {
      Quaternion q = {1, 0, 0, 0};
      for (const unsigned int d : {2, 1, 0})
        {
          Vector3 rotation;
          rotation[d] = angles[d];
          q           = turned(q, rotation);
        }
      return q;
    }

    double
    positive(const double size, const std::string &meaning)
    {
      if (size <= 0)
        throw BadText(meaning + ": " + cite(brief(size)) +
                      " is out of range. It must be above 0.");
      return size;
    }

    double
    radius_of(RowValues values)
    {
      if (values.count("radius") == 0)
        return positive(values["diameter"], "diameter") / 2;
      const double radius = positive(values["radius"], "radius");
      if (values.count("diameter") > 0 &&
          std::abs(values["diameter"] / radius - 2) > 1e-3)
        throw BadText("the diameter is not twice the radius. Remove one of "
                      "these columns.");
      return radius;
    }
  } // namespace


  ShapeColumns::ShapeColumns(const Cells &names, Cells &meanings)
    : names(names)
    , meanings(meanings)
    , bare(names.size())
  {
    std::transform(names.begin(), names.end(), bare.begin(), bare_name);

    // Gives the columns their meanings, if all of them are there.
    const auto define = [&](const Cells &columns, const Cells &as) {
      const bool is_whole =
        std::all_of(columns.begin(), columns.end(), [&](const auto &column) {
          return find_column(bare, column).has_value();
        });
      for (std::size_t i = 0; i < bare.size(); ++i)
        if (const auto k = find_column(columns, bare[i]); k && is_whole)
          meanings[i] = as[*k];
      return is_whole;
    };

    for (std::size_t i = 0; i < bare.size(); ++i)
      if (round_exponent(bare[i]))
        meanings[i] = "exponent";
      else if (has_any(bare[i], "shapeargument"))
        meanings[i] = "argument";

    // LIGGGHTS's shapex is a semi-axis, and LAMMPS's a diameter.
    is_liggghts = find_column(bare, "blockiness1") ||
                  find_column(bare, "roundness1") ||
                  (find_column(bare, "quat1") && find_column(bare, "shapex"));
    if (is_liggghts)
      {
        define({"shapex", "shapey", "shapez"}, {"a", "b", "c"});
        define({"quat1", "quat2", "quat3", "quat4"}, {"qw", "qx", "qy", "qz"});
      }

    if (has("argument") && !has("qw"))
      define({"orientationx", "orientationy", "orientationz"},
             {"ex", "ey", "ez"});
  }


  bool
  ShapeColumns::has(const std::string &meaning) const
  {
    return find_column(meanings, meaning).has_value();
  }


  bool
  ShapeColumns::suggests_shape(const std::string &name) const
  {
    const std::string word = bare_name(name);
    return has_any(word, "shape semiax aspect ellips major minor halflength") ||
           (has_any(word, "diam radi") && is_component(word)) ||
           (find_column({"b", "c"}, word) && find_column(bare, "a") &&
            meanings[find_column(bare, "a").value_or(0)] == "radius");
  }


  template <typename Test>
  std::string
  ShapeColumns::cite_unread(const Test &test) const
  {
    Cells found;
    for (std::size_t i = 0; i < names.size(); ++i)
      if (meanings[i].empty() && !bare[i].empty() && test(names[i]))
        found.push_back(cite(names[i]));
    return join(found, ", ");
  }


  void
  ShapeColumns::review(const ShapeKeys   &keys,
                       const std::string &where,
                       Problems          &problems) const
  {
    const bool has_shapes = has("a") || has("da") || has("argument");
    const bool has_radii  = has("radius") || has("diameter");
    if (has("a") && has("da"))
      problems.add(where,
                   "there are both semi-axes and diameters. Remove one.");

    // Beside a radius, an aspect_ratio or a radius2 may be a mere note.
    const std::string shapes = cite_unread([&](const std::string &name) {
      const std::string word = bare_name(name);
      return suggests_shape(name) &&
             (!has_radii || word.size() == 1 ||
              (is_component(word) && has_any(word, "shape semiax")));
    });
    const std::string notes  = cite_unread(
      [&](const std::string &name) { return suggests_shape(name); });
    if (!has_shapes && !shapes.empty() && (has_radii || !keys.has_semi_axes))
      return problems.add(
        where,
        "the shape in " + shapes +
          " would be a guess, as programs differ in whether they give "
          "semi-axes or diameters. Name three semi-axes semi_axis_x, "
          "semi_axis_y, semi_axis_z, or three diameters diameter_x, "
          "diameter_y, diameter_z. Since July 2020, LAMMPS's shapex, shapey "
          "and shapez are diameters. OVITO writes semi-axes.");
    if (!has_shapes && !notes.empty() && has_radii)
      problems.warn(where,
                    "the bodies are read as spheres, although " + notes +
                      " may describe another shape. For ellipsoids, give the "
                      "semi-axes a, b, c in place of a radius.");

    if (find_column(bare, "shapex") && has("da") && !has("qw"))
      problems.warn(where,
                    "shapex, shapey and shapez are read as diameters, as in "
                    "LAMMPS. If they are LIGGGHTS's semi-axes, name them "
                    "semi_axis_x, semi_axis_y, semi_axis_z.");
    if (is_liggghts && has_shapes && !has("exponent"))
      problems.warn(where,
                    "these superquadrics are read as ellipsoids. To have that "
                    "checked, dump blockiness1 and blockiness2 too.");

    const std::string turns = cite_unread(suggests_orientation);
    if (!has_shapes && !has_radii && !keys.has_semi_axes &&
        (has("qw") || !turns.empty()))
      problems.warn(where,
                    "the table has orientations but no shapes, so the bodies "
                    "are spheres. For ellipsoids, set Spheres/Semi-axes.");
    if ((has_shapes || (keys.has_semi_axes && !has_radii)) && !has("qw") &&
        !has("ex") && !turns.empty() && !keys.has_orientations)
      problems.add(where,
                   "the orientation in " + turns +
                     " would be a guess, as programs differ in its order. Name "
                     "a quaternion's columns qw, qx, qy, qz, where qw is its "
                     "real part. Or set Spheres/Orientations.");
  }


  Vector3
  ShapeColumns::lethe_semi_axes(const Cells &cells) const
  {
    std::vector<double> arguments;
    for (std::size_t i = 0; i < cells.size(); ++i)
      if (meanings[i] == "argument")
        for (const std::string_view part : split(cells[i], ":"))
          {
            const std::optional<double> value = try_cell(std::string(part));
            arguments.push_back(value ? *value : to_number(part));
          }

    // Early versions number the types, and fill three columns for each.
    const auto        column = find_column(meanings, "type");
    const std::string type   = column ? cells[*column] : "sphere";
    const auto        is = [&](const char *name) { return fold(type) == name; };
    if (is("sphere") || try_cell(type) == 0.)
      return Ellipsoid(positive(arguments[0], "radius")).semi_axes;

    // A superquadric has three exponents, and may have a tolerance.
    if (((is("ellipsoid") || try_cell(type) == 2.) && arguments.size() == 3) ||
        (is("superquadric") && arguments.size() >= 6 &&
         std::count(arguments.begin() + 3, arguments.begin() + 6, 2.) == 3))
      return Vector3({arguments[0], arguments[1], arguments[2]});
    throw BadText("type: this " + cite(type) +
                  " is not a sphere, nor an ellipsoid with three semi-axes. "
                  "Remove this row.");
  }


  void
  ShapeColumns::add_shape(const Cells &cells,
                          RowValues    values,
                          SphereTable &table) const
  {
    // Zeros stand for a value that a body does not have.
    for (std::size_t i = 0; i < cells.size(); ++i)
      if (const auto exponent =
            meanings[i] == "exponent" ? try_cell(cells[i]) : 0.;
          exponent != 0. && exponent != round_exponent(bare[i]))
        throw BadText(names[i] + ": " + cite(cells[i]) +
                      " makes this superquadric no ellipsoid, which has " +
                      brief(round_exponent(bare[i]).value_or(0)) +
                      ". Remove this row.");

    const bool has_radius = has("radius") || has("diameter");
    Vector3    semi_axes;
    if (has("argument"))
      semi_axes = lethe_semi_axes(cells);
    else if (has("a"))
      semi_axes = Vector3({values["a"], values["b"], values["c"]});
    else if (has("da"))
      semi_axes = Vector3({values["da"], values["db"], values["dc"]}) / 2;
    if (semi_axes == Vector3() && has_radius)
      semi_axes = Ellipsoid(radius_of(values)).semi_axes;

    if (has("argument") || has("a") || has("da"))
      {
        for (unsigned int d = 0; d < 3; ++d)
          positive(semi_axes[d], std::string(1, "abc"[d]));
        table.semi_axes.push_back(semi_axes);
      }
    else if (has_radius)
      table.radii.push_back(semi_axes[0]);

    Quaternion q = {values["qw"], values["qx"], values["qy"], values["qz"]};
    if (has("ex"))
      q =
        from_euler_angles(Vector3({values["ex"], values["ey"], values["ez"]}));
    if (std::count(q.begin(), q.end(), 0.) == 4 && semi_axes != Vector3() &&
        Ellipsoid(semi_axes, q).is_round())
      q[0] = 1;
    if (has("qw") || has("ex"))
      table.orientations.push_back(q);
  }


  void
  ShapeColumns::finish(SphereTable &table) const
  {
    // Lethe has the same columns for spheres, and those start unturned.
    if (!has("argument") || std::any_of(table.semi_axes.begin(),
                                        table.semi_axes.end(),
                                        [](const Vector3 &a) {
                                          return a[0] != a[1] || a[1] != a[2];
                                        }))
      return;
    for (const Vector3 &a : table.semi_axes)
      table.radii.push_back(a[0]);
    table.semi_axes.clear();
    table.orientations.clear();
  }
} // namespace OldroydSpheres::internal
