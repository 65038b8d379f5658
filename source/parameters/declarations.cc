// Every key, with its variable, default, pattern, description and unit. The
// default file, doc/parameters.md and the saved parameters follow from these.

#include <oldroyd_spheres/parameters/declarations.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/viscosity_laws.h>

#include <cmath>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Patterns::Double;
    using Patterns::List;
    using Patterns::Selection;

    /** Patterns::Double includes its bounds. This moves one just off itself. */
    double
    above(const double bound)
    {
      return std::nextafter(bound, limits::magnitude);
    }

    // clang-format off
    void
    declare_domain(Settings &prm, Values &values)
    {
      prm.enter_subsection("Domain");
      prm.add_parameter("Size", values.parameters.domain.size,
        "3, 2, 1", List(Double(above(0)), 3, 3),
        "The edges of the box along x (flow), y (vorticity) and z (gap). It is "
        "centered on the origin, periodic in x and y, and has walls in z.",
        "length");
      prm.add_parameter("Cells across the gap", values.cells_across_gap,
        "48", Double(4, limits::cells_along_edge),
        "Velocity cells between the walls. Cells are cubes, and every edge "
        "must hold an even number of them, at least 4. A duct may have any "
        "width.");
      prm.add_parameter("Cross-section", values.cross_section, "slit",
        WordOr("slit", WordOr("rectangle", WordOr("ellipse",
          LongList(List(Double(), 2, 2), ";")))),
        "A `slit` is periodic in y. The others are ducts along x, whose inner "
        "width and height are the y and z of `Size`. A polygon is a list of "
        "its corners, `y, z; y, z; ...`.",
        "length");
      prm.add_parameter("Cylinders", values.cylinders, "",
        LongList(List(Double(), 3, 3), ";", /* may_be_empty = */ true),
        "Fixed cylinders along y in a slit, as `x, z, radius; ...`. Their "
        "loads go to obstacles.csv.",
        "length");
      prm.leave_subsection();
    }

    void
    declare_fluid(Settings &prm, Values &values,
                  const std::vector<ModelDeclaration> &added_models)
    {
      Parameters::Fluid &fluid  = values.parameters.fluid;
      std::string models = "Newtonian|Oldroyd-B|Giesekus|FENE-P|PTT|Saramito|"
                           "Carreau|Herschel-Bulkley|Bingham|power law";
      values.viscosity_laws = known_viscosity_laws();
      for (const ModelDeclaration &model : added_models)
        {
          models += '|' + model.name;
          values.viscosity_laws.erase(model.name);
          if (model.viscosity)
            values.viscosity_laws[model.name] = model.viscosity;
        }

      prm.enter_subsection("Fluid");
      prm.add_parameter("Model", fluid.model, "Oldroyd-B", Selection(models),
        "The constitutive model. `Bingham` and `power law` are "
        "`Herschel-Bulkley` with an index of 1, and without a yield stress.");
      prm.add_parameter("Viscosity", fluid.viscosity, "1", Double(above(0)),
        "Solvent plus polymer, at zero shear.", "stress * time");
      prm.add_parameter("Relaxation time", values.relaxation_times,
        "1", LongList(Double(0)),
        "The polymer's memory, one for each of up to 16 modes. 0 gives a "
        "Newtonian fluid.", "time");
      prm.add_parameter("Polymer viscosities", values.polymer_viscosities,
        "auto", WordOr("auto", LongList(Double(0))),
        "One for all modes, or one for each. The solvent has the rest of "
        "`Viscosity`, and needs some. `auto` follows `Retardation time`, and "
        "needs a single mode.", "stress * time");
      prm.add_parameter("Retardation time", values.retardation_time,
        "auto", WordOr("auto", Double(0)),
        "The relaxation time times the solvent's share of the viscosity. With "
        "a polymer it must be above 0 and at most the relaxation time, where "
        "the fluid is Newtonian. `auto` is an eighth of the relaxation time.",
        "time");
      prm.add_parameter("Density", fluid.density, "1", Double(0),
        "It sets the buoyancy, and the fluid's inertia if that is on.",
        "mass / volume");
      prm.add_parameter("Inertia", fluid.has_inertia,
        "false", Patterns::Bool(),
        "Whether to solve the unsteady Navier-Stokes equations, and not "
        "Stokes's.");
      prm.add_parameter("Initial velocity", fluid.starts_at_rest,
        "steady", Selection("steady|rest"),
        "With inertia. `steady` is the flow that there would be without it. "
        "With `rest`, the spheres' `auto` velocities are zero too.");
      prm.add_parameter("Initial conformation", fluid.starts_steady,
        "rest", Selection("rest|steady"),
        "`rest` is unstretched. `steady` is that of steady shear without "
        "spheres.");

      // Models may share a constant. The first one declares it. Each takes
      // one value for all modes, or one for each.
      const auto add_constant = [&](const std::vector<std::string> &readers,
                                    const std::string &name,
                                    const double       value,
                                    const Double      &range,
                                    const std::string &text,
                                    const std::string &unit = "") {
        std::vector<std::string> &known = values.models_using[name];
        if (known.empty())
          prm.add_parameter(name, values.constants[name], spell(value),
            LongList(range), text, unit);
        known.insert(known.end(), readers.begin(), readers.end());
      };
      add_constant({"Giesekus"}, "Mobility factor", 0.2, Double(0, 1),
        "Alpha of the Giesekus model. Like each model's constant, it takes one "
        "value for all modes, or one for each.");
      add_constant({"FENE-P"}, "Extensibility", 100, Double(above(3)),
        "L^2 of the FENE-P model, the bound on the trace of the conformation.");
      add_constant({"PTT"}, "PTT epsilon", 0.1, Double(0),
        "Epsilon of the PTT model, in its exponential form without slip.");
      for (const ModelDeclaration &model : added_models)
        for (const auto &[name, value, text] : model.constants)
          add_constant({model.name}, name, value, Double(), text);

      // These came after version 0.1, so an added model may have them too.
      if (values.models_using.count("Solvent viscosity") == 0)
        prm.add_parameter("Solvent viscosity", values.solvent_viscosity, "auto",
          WordOr("auto", Double(above(0))),
          "For a single mode, in place of `Retardation time`. The polymer has "
          "the rest of `Viscosity`.", "stress * time");
      add_constant({"Carreau"}, "Time constant", 1, Double(0),
        "Lambda of Carreau's law. The fluid thins from its inverse on.",
        "time");
      add_constant({"Carreau"}, "Infinite-shear viscosity", 0, Double(0),
        "What is left of Carreau's viscosity at high rates.", "stress * time");
      add_constant({"Carreau"}, "Yasuda exponent", 2, Double(above(0)),
        "The sharpness of the bend in Carreau's law.");
      add_constant({"Carreau", "Herschel-Bulkley", "power law"},
        "Power-law index", 0.5, Double(above(0), 4),
        "At high rates the stress grows as this power n of the rate.");
      add_constant({"Herschel-Bulkley", "Bingham", "power law"},
        "Consistency", 1, Double(above(0)),
        "K of the Herschel-Bulkley model, in place of `Viscosity`. It is "
        "Bingham's plastic viscosity.", "stress * time^n");
      add_constant({"Herschel-Bulkley", "Bingham", "Saramito"},
        "Yield stress", 0, Double(0),
        "Below it, a Herschel-Bulkley fluid is rigid, and a Saramito fluid "
        "elastic.", "stress");
      prm.leave_subsection();
    }

    void
    declare_flow(Settings &prm, Parameters::Flow &flow)
    {
      prm.enter_subsection("Flow");
      prm.add_parameter("Shear rate", flow.shear_rate, "1", Formula(),
        "A number, or an expression in t such as `cos(2*pi*t)`. The walls at "
        "z = -H/2 and H/2 move along x at the rate times z. With a duct, "
        "`Cylinders` or a `Flow rate`, the default is 0.", "1 / time");
      prm.add_parameter("Shear stress", flow.shear_stress, "none",
        WordOr("none", Formula()),
        "The mean stress on a slit's two walls, in place of `Shear rate`. It "
        "is a number or an expression in t.", "stress");
      prm.add_parameter("Mean velocity", flow.mean_velocity, "0", Formula(),
        "Added to both walls along x, a number or an expression in t. The "
        "shear rate times H/2 puts the lower wall at rest.", "length / time");
      prm.add_parameter("Pressure gradient", flow.pressure_gradient,
        "0", Formula(),
        "The mean dp/dx, a number or an expression in t. A negative one "
        "drives the fluid toward +x.", "stress / length");
      prm.add_parameter("Flow rate", flow.flow_rate, "none",
        WordOr("none", Formula()),
        "The volume flux along x, bodies included, in place of `Pressure "
        "gradient`. It is a number or an expression in t. 0 is a closed tank.",
        "volume / time");
      prm.add_parameter("Gravity", flow.gravity,
        "0, 0, 0", List(Double(), 3, 3),
        "The acceleration of gravity. It acts on a sphere's excess density.",
        "length / time^2");
      prm.leave_subsection();
    }

    void
    declare_spheres(Settings &prm, Values &values)
    {
      SphereSet &spheres = values.spheres;
      const List triple(Double(), 3, 3);

      prm.enter_subsection("Spheres");
      prm.add_parameter("Centers", spheres.centers,
        "", LongList(triple, ";", /* may_be_empty = */ true),
        "A list `x, y, z; x, y, z; ...`, which may be empty. Spheres count "
        "from 0: these, then those of `File`, then the random ones.", "length");
      prm.add_parameter("Radii", spheres.radii,
        "0.1", LongList(Double(above(0)), ",", /* may_be_empty = */ true),
        "One value for all spheres, or one for each. A radius must span at "
        "least 1.5 cells.", "length");
      prm.add_parameter("Semi-axes", spheres.semi_axes,
        "", LongList(List(Double(above(0)), 3, 3), ";", true),
        "Ellipsoids, in place of `Radii`: one triple for all, or one for "
        "each, along the body's x, y and z. Equal ones make a sphere. The "
        "longest may be 8 times the shortest.", "length");
      prm.add_parameter("Orientations", spheres.orientations,
        "1, 0, 0, 0", LongList(WordOr("random", List(Double(), 4, 4)), ";"),
        "One quaternion `qw, qx, qy, qz` for all, or one for each, as in "
        "spheres.csv. It is normalized.");
      prm.add_parameter("Densities", spheres.densities,
        "auto", LongList(WordOr("auto", Double(0))),
        "One value for all spheres, or one for each. `auto` is the fluid's, "
        "and 0 means no inertia.", "mass / volume");
      prm.add_parameter("Motion", spheres.motions,
        "free", LongList(Selection("free|fixed center|fixed|fixed across")),
        "One word for all spheres, or one for each. A sphere with a fixed "
        "center may still turn. `fixed across` holds it in y and z only.");
      prm.add_parameter("Initial velocities", spheres.velocities,
        "auto", LongList(WordOr("auto", triple), ";"),
        "One triple for all spheres, or one for each. `auto` follows the "
        "undisturbed flow at t = 0. Spheres take it where they are free.",
        "length / time");
      prm.add_parameter("Initial angular velocities", spheres.spins,
        "auto", LongList(WordOr("auto", triple), ";"),
        "One triple for all spheres, or one for each. `auto` follows the "
        "undisturbed flow at t = 0. Fixed spheres do not take it.", "1 / time");
      prm.add_parameter("File", spheres.file, "", Patterns::FileName(),
        "A table of more spheres, with the columns x, y, z and optionally "
        "radius, density, the semi-axes a, b, c and qw, qx, qy, qz. The path "
        "is relative to the parameter file.");
      prm.add_parameter("Random volume fraction", spheres.random_fraction,
        "0", Double(0, 0.5),
        "Adds spheres at random, without overlap, that fill this share of the "
        "channel.");
      prm.add_parameter("Random seed", spheres.seed, "1", Double(0, 1e15),
        "A whole number. The same seed gives the same spheres on any number "
        "of ranks.");
      prm.add_parameter("Roughness", values.parameters.roughness,
        "0", Double(0),
        "Surfaces touch at this gap, and a force holds them there. It applies "
        "to the walls too. Real spheres have 0.001 to 0.01 radii.", "length");
      prm.add_parameter("Friction", values.parameters.friction, "0",
        Double(0, 10),
        "Coulomb's coefficient between surfaces that touch, the walls "
        "included. It needs a `Roughness`.");
      prm.leave_subsection();
    }

    void
    declare_time(Settings &prm, Parameters::Time &time)
    {
      prm.enter_subsection("Time");
      prm.add_parameter("End time", time.end, "1", Double(0),
        "The run starts at 0 and ends exactly here.", "time");
      prm.add_parameter("End strain", time.end_strain, "none",
        WordOr("none", Double(above(0))),
        "In place of `End time`: the run ends once the walls have sheared the "
        "fluid so far. Both directions count.");
      prm.add_parameter("Step", time.step,
        "auto", WordOr("auto", Double(above(0))),
        "The time step. doc/method.md says how `auto` chooses it.", "time");
      prm.add_parameter("Scheme", time.scheme,
        "second order", Selection("second order|Lie"),
        "`Lie` is the first-order splitting as published. `second order` "
        "keeps its four steps.");
      prm.add_parameter("Wall time limit", time.wall_time_limit, "0", Double(0),
        "Stop with a checkpoint and exit status 3 after this long. 0 is no "
        "limit.", "seconds");
      prm.leave_subsection();
    }

    void
    declare_method(Settings &prm, Values &values)
    {
      Parameters::Method &method = values.parameters.method;

      prm.enter_subsection("Method");
      prm.add_parameter("Coupling", method.coupling,
        "true size", Selection("true size|published"),
        "`true size` draws the surface points inward, so that a sphere acts "
        "with its real radius, and adds lubrication. `published` has points "
        "on the surface and at the nodes inside.");
      prm.add_parameter("Stencils", values.stencils,
        "auto", Selection("auto|high order|published"),
        "How the polymer is carried, stretched and felt. `published` is of "
        "second order, too low for drift across streamlines. `auto` is "
        "`published` with that coupling, else `high order`.");
      prm.add_parameter("Solver", method.solver,
        "Fourier", Selection("Fourier|Uzawa"),
        "Both solve the same discrete equations. `Fourier` is the fast one, "
        "and `Uzawa` the published one.");
      prm.add_parameter("Tolerance", method.tolerance,
        "auto", WordOr("auto", Double(1e-14, std::nextafter(1., 0.))),
        "The flow solver's relative residual. doc/method.md gives `auto`.");
      prm.add_parameter("Grad-div", method.grad_div,
        "auto", WordOr("auto", Double(0, 100)),
        "The coefficient of a term that resists compression within a pressure "
        "cell, over the total viscosity. `auto` is 10 with the `true size` "
        "coupling. With `published` it is 0, or 1 if the viscosity depends on "
        "the rate.");
      prm.add_parameter("Point spacing", method.point_spacing,
        "auto", WordOr("auto", Double(0.9, 4)),
        "The distance between a sphere's surface points, at least 1 with the "
        "`true size` coupling. doc/method.md gives `auto`.", "cells");
      prm.add_parameter("Film force", method.film_force,
        "1", Double(0, 10),
        "A factor on the elastic force that parts the surfaces of a thin film. "
        "Vary it to see whether a result rests on that law.");
      prm.add_parameter("Film stretch limit", method.film_stretch_limit,
        "none", WordOr("none", Double(above(0))),
        "That force stops growing once the polymer is drawn out by so many of "
        "the film's widths. The law is checked up to about 3.");
      prm.add_parameter("Minimal gap", values.minimal_gap,
        "auto", WordOr("auto", Double(above(0), 4)),
        "Spheres keep this far from each other and from the walls. It shifts "
        "centers and exerts no force. `auto` is 1/16 of a cell with the "
        "`published` coupling, else 1e-6 of the smallest radius, and never "
        "above a `Roughness`.", "cells");
      prm.leave_subsection();
    }

    void
    declare_output(Settings &prm, Parameters::Output &output)
    {
      prm.enter_subsection("Output");
      prm.add_parameter("Directory", output.directory,
        "auto", Patterns::DirectoryName(),
        "Where results go, relative to the working directory. `auto` is "
        "`output/NAME` for the parameter file `NAME.prm`.");
      prm.add_parameter("Field interval", output.field_interval,
        "0", WordOr("none", Double(0)),
        "Simulated time between ParaView files. 0 writes the last state only, "
        "and `none` writes none.", "time");
      prm.add_parameter("Table interval", output.table_interval, "0", Double(0),
        "Simulated time between the rows of spheres.csv. 0 writes every step.",
        "time");
      prm.add_parameter("Profile interval", output.profile_interval, "none",
        WordOr("none", Double(0)),
        "Simulated time between the rows of profiles.csv. 0 writes every "
        "step.", "time");
      prm.add_parameter("Checkpoint interval", output.checkpoint_interval,
        "600", Double(0),
        "Wall time between checkpoints. A run also ends with one, and 0 writes "
        "only that.", "seconds");
      prm.leave_subsection();
    }
    // clang-format on
  } // namespace

  void
  declare_parameters(Settings                            &prm,
                     Values                              &values,
                     const std::vector<ModelDeclaration> &added_models)
  {
    declare_domain(prm, values);
    declare_fluid(prm, values, added_models);
    declare_flow(prm, values.parameters.flow);
    declare_spheres(prm, values);
    declare_time(prm, values.parameters.time);
    declare_method(prm, values);
    declare_output(prm, values.parameters.output);
  }
} // namespace OldroydSpheres::internal
