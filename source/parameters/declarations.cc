#include <oldroyd_spheres/parameters/declarations.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/text.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    constexpr double infinity     = std::numeric_limits<double>::infinity();
    constexpr Range  any          = {};
    constexpr Range  positive     = {0, infinity, Range::above_lower};
    constexpr Range  not_negative = {0, infinity};
    constexpr auto   no_number    = std::nullopt;

    std::vector<Declaration>
    built_in_keys()
    {
      // clang-format off
      return {
        {"Domain", "Size", "3, 2, 1", "length", {}, positive,
         "The edges of the box along x (flow), y (vorticity) and z (gap). It is "
         "centered on the origin, periodic in x and y, and has walls in z."},
        {"Domain", "Cells across the gap", "48", "", {},
         Range{4, limits::cells_along_edge, Range::whole},
         "Velocity cells between the walls. Cells are cubes, and every edge "
         "must hold an even number of them, at least 4."},

        {"Fluid", "Model", "Oldroyd-B", "",
         {"Newtonian", "Oldroyd-B", "Giesekus", "FENE-P", "PTT"}, no_number,
         "The constitutive model."},
        {"Fluid", "Viscosity", "1", "stress * time", {}, positive,
         "Solvent plus polymer, at zero shear."},
        {"Fluid", "Relaxation time", "1", "time", {}, not_negative,
         "The polymer's memory. 0 gives a Newtonian fluid."},
        {"Fluid", "Retardation time", "auto", "time", {"auto"}, not_negative,
         "The relaxation time times the solvent's share of the viscosity. With "
         "a polymer it must be above 0 and at most the relaxation time, where "
         "the fluid is Newtonian. `auto` is an eighth of the relaxation time."},
        {"Fluid", "Density", "1", "mass / volume", {}, not_negative,
         "The fluid has no inertia. Its density sets the buoyancy."},
        {"Fluid", "Initial conformation", "rest", "", {"rest", "steady"},
         no_number,
         "`rest` is unstretched. `steady` is that of steady shear without "
         "spheres."},
        {"Fluid", "Mobility factor", "0.2", "", {}, Range{0, 1},
         "Alpha of the Giesekus model.", {"Giesekus"}},
        {"Fluid", "Extensibility", "100", "", {},
         Range{3, infinity, Range::above_lower},
         "L^2 of the FENE-P model, the bound on the trace of the conformation.",
         {"FENE-P"}},
        {"Fluid", "PTT epsilon", "0.1", "", {}, not_negative,
         "Epsilon of the PTT model, in its exponential form without slip.",
         {"PTT"}},

        {"Flow", "Shear rate", "1", "1 / time", {}, no_number,
         "A number, or an expression in t such as `cos(2*pi*t)`. The walls at "
         "z = -H/2 and H/2 move along x at the rate times z."},
        {"Flow", "Mean velocity", "0", "length / time", {}, no_number,
         "Added to both walls along x, a number or an expression in t. The "
         "shear rate times H/2 puts the lower wall at rest."},
        {"Flow", "Pressure gradient", "0", "stress / length", {}, no_number,
         "The mean dp/dx, a number or an expression in t. A negative one "
         "drives the fluid toward +x."},
        {"Flow", "Gravity", "0, 0, 0", "length / time^2", {}, any,
         "The acceleration of gravity. It acts on a sphere's excess density."},

        {"Spheres", "Centers", "", "length", {}, any,
         "A list `x, y, z; x, y, z; ...`, which may be empty. Spheres count "
         "from 0: these, then those of `File`, then the random ones."},
        {"Spheres", "Radii", "0.1", "length", {}, positive,
         "One value for all spheres, or one for each. A radius must span at "
         "least 1.5 cells."},
        {"Spheres", "Densities", "auto", "mass / volume", {"auto"}, not_negative,
         "One value for all spheres, or one for each. `auto` is the fluid's, "
         "and 0 means no inertia."},
        {"Spheres", "Motion", "free", "", {"free", "fixed center", "fixed"},
         no_number,
         "One word for all spheres, or one for each. A sphere with a fixed "
         "center may still turn."},
        {"Spheres", "Initial velocities", "auto", "length / time", {"auto"}, any,
         "One triple for all spheres, or one for each. `auto` follows the "
         "undisturbed flow at t = 0. Only free spheres take it."},
        {"Spheres", "Initial angular velocities", "auto", "1 / time", {"auto"},
         any,
         "One triple for all spheres, or one for each. `auto` follows the "
         "undisturbed flow at t = 0. Fixed spheres do not take it."},
        {"Spheres", "File", "", "", {}, no_number,
         "A table of more spheres, with the columns x, y, z and optionally "
         "radius and density. The path is relative to the parameter file."},
        {"Spheres", "Random volume fraction", "0", "", {}, Range{0, 0.35},
         "Adds spheres at random, without overlap, that fill this share of the "
         "box."},
        {"Spheres", "Random seed", "1", "", {}, Range{0, 1e15, Range::whole},
         "The same seed gives the same spheres on any number of ranks."},
        {"Spheres", "Roughness", "0", "length", {}, not_negative,
         "Surfaces touch at this gap, and a force without friction holds them "
         "there. It applies to the walls too. Real spheres have 0.001 to 0.01 "
         "radii."},

        {"Time", "End time", "1", "time", {}, not_negative,
         "The run starts at 0 and ends exactly here."},
        {"Time", "Step", "auto", "time", {"auto"}, positive,
         "The time step. doc/method.md says how `auto` chooses it."},
        {"Time", "Scheme", "second order", "", {"second order", "Lie"},
         no_number,
         "`Lie` is the first-order splitting as published. `second order` "
         "keeps its four steps."},
        {"Time", "Wall time limit", "0", "seconds", {}, not_negative,
         "Stop with a checkpoint and exit status 3 after this long. 0 is no "
         "limit."},

        {"Method", "Coupling", "true size", "", {"true size", "published"},
         no_number,
         "`true size` draws the surface points inward, so that a sphere acts "
         "with its real radius, and adds lubrication. `published` has points "
         "on the surface and at the nodes inside."},
        {"Method", "Stencils", "auto", "", {"auto", "high order", "published"},
         no_number,
         "How the polymer is carried, stretched and felt. `published` is of "
         "second order, too low for drift across streamlines. `auto` is "
         "`published` with that coupling, else `high order`."},
        {"Method", "Solver", "Fourier", "", {"Fourier", "Uzawa"}, no_number,
         "Both solve the same discrete equations. `Fourier` is the fast one, "
         "and `Uzawa` the published one."},
        {"Method", "Tolerance", "auto", "", {"auto"},
         Range{1e-14, 1, Range::below_upper},
         "The flow solver's relative residual. doc/method.md gives `auto`."},
        {"Method", "Point spacing", "auto", "cells", {"auto"}, Range{0.9, 4},
         "The distance between a sphere's surface points, at least 1 with the "
         "`true size` coupling. doc/method.md gives `auto`."},
        {"Method", "Minimal gap", "auto", "cells", {"auto"},
         Range{0, 4, Range::above_lower},
         "Spheres keep this far from each other and from the walls. It shifts "
         "centers and exerts no force. `auto` is 1/16 of a cell with the "
         "`published` coupling, else 1e-6 of the smallest radius, and never "
         "above a `Roughness`."},

        {"Output", "Directory", "auto", "", {}, no_number,
         "Where results go, relative to the working directory. `auto` is "
         "`output/NAME` for the parameter file `NAME.prm`."},
        {"Output", "Field interval", "0", "time", {"none"}, not_negative,
         "Simulated time between ParaView files. 0 writes the last state only, "
         "and `none` writes none."},
        {"Output", "Checkpoint interval", "600", "seconds", {}, not_negative,
         "Wall time between checkpoints. A run also ends with one, and 0 writes "
         "only that."}};
      // clang-format on
    }
  } // namespace

  bool
  Range::contains(const double value) const
  {
    return (kind == above_lower ? value > lower : value >= lower) &&
           (kind == below_upper ? value < upper : value <= upper) &&
           (kind != whole || value == std::floor(value));
  }

  std::string
  Range::describe() const
  {
    if (lower == -infinity)
      return "";
    if (upper == infinity)
      return (kind == above_lower ? "above " : "at least ") + brief(lower);
    if (kind == above_lower)
      return "above " + brief(lower) + " and at most " + brief(upper);
    if (kind == below_upper)
      return "at least " + brief(lower) + " and below " + brief(upper);
    return (kind == whole ? "a whole number from " : "from ") + brief(lower) +
           " to " + brief(upper);
  }

  std::string
  Declaration::allowed_values() const
  {
    const std::string numbers = range ? range->describe() : "";
    if (!range || words.empty())
      return join(words, ", ") + numbers;
    return join(words, ", ") + ", or " +
           (numbers.empty() ? "numbers" : numbers);
  }

  std::vector<Declaration>
  declare_keys(const std::vector<ModelDeclaration> &added_models)
  {
    std::vector<Declaration> keys = built_in_keys();

    const auto find = [&keys](const std::string &path) {
      return std::find_if(keys.begin(), keys.end(), [&](const Declaration &d) {
        return fold(d.path()) == fold(path);
      });
    };

    for (const ModelDeclaration &model : added_models)
      {
        find("Fluid/Model")->words.push_back(model.name);
        for (const auto &[key, value, description] : model.constants)
          if (const auto known = find("Fluid/" + key); known == keys.end())
            keys.insert(find("Flow/Shear rate"),
                        {"Fluid",
                         key,
                         spell(value),
                         "",
                         {},
                         any,
                         description,
                         {model.name}});
          else if (!known->models.empty() && known->key == key)
            known->models.push_back(model.name);
          else
            throw std::invalid_argument(
              "The constant \"" + key + "\" of the model " + model.name +
              " clashes with " + known->path() + ". Rename it.");
      }
    return keys;
  }
} // namespace OldroydSpheres::internal
