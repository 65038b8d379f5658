#pragma once

#include <oldroyd_spheres/base/vector3.h>

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace OldroydSpheres
{
  namespace internal
  {
    struct UnitFlows;
  }


  /** How a sphere may move. */
  enum class Motion
  {
    free,
    fixed_center,
    fixed,
    fixed_across ///< Held in y and z, and free along x and to turn.
  };

  /**
   * The checked settings of a run, in the user's units. doc/parameters.md
   * describes each. An empty optional stands for `auto`.
   */
  struct Parameters
  {
    struct Domain
    {
      enum class CrossSection
      {
        slit,
        ellipse,
        polygon
      };

      /** It is fixed, and lies along y. */
      struct Cylinder
      {
        double x = 0, z = 0, radius = 0;
      };

      Vector3 size;

      /** Velocity cells along each edge, with those that a duct's walls need.
       */
      std::array<int, 3> cells     = {};
      double             cell_size = 0;

      CrossSection cross_section = CrossSection::slit;

      /** The y and z of a polygon's corners. A rectangle has four. */
      std::vector<std::array<double, 2>> corners = {};

      std::vector<Cylinder> cylinders = {};
    };

    struct Fluid
    {
      /** One relaxation mode. Its viscosity and time are above zero. */
      struct Mode
      {
        double                        relaxation_time = 0;
        double                        viscosity       = 0;
        std::map<std::string, double> constants       = {};

        /** Below it, a mode of Saramito's model does not relax at all. */
        double yield_stress = 0;
      };

      /** "Newtonian" whenever the polymer has no stress or no memory. */
      std::string model             = "Newtonian";
      double      viscosity         = 1;
      double      solvent_viscosity = 1;
      double      polymer_viscosity = 0;
      double      relaxation_time   = 0;
      double      density           = 1;
      bool        starts_steady     = false;

      /** The models' own keys, such as "Mobility factor". */
      std::map<std::string, double> constants;

      /**
       * A model is made once for each mode, and finds that mode's values above.
       * Elsewhere, `polymer_viscosity` is their sum, and the rest is that of
       * the mode which the time step follows.
       */
      std::vector<Mode> modes;

      /** The density that counts in the fluid's acceleration. */
      double
      inertial_density() const
      {
        return has_inertia ? density : 0;
      }

      /** Both are false at a density of zero. */
      bool has_inertia    = false;
      bool starts_at_rest = false;

      /** Only a generalized Newtonian fluid has one. Its `viscosity` is then
       * that at the `typical_rate`, and only serves estimates. */
      std::function<double(double rate)> viscosity_law = {};
      double                             typical_rate  = 0;
    };

    struct Flow
    {
      std::function<double(double time)> shear_rate;
      std::function<double(double time)> pressure_gradient;
      Vector3                            gravity;
      std::function<double(double time)> mean_velocity = [](double) {
        return 0.;
      };

      /** Empty for `none`. */
      std::optional<std::function<double(double time)>> flow_rate = {};

      /** The program adds them if there are a duct's walls or cylinders. */
      std::shared_ptr<const internal::UnitFlows> unit_flows = {};

      /** If it is set, `shear_rate` is only an estimate of the rate that it
       * gives. */
      std::optional<std::function<double(double time)>> shear_stress = {};
    };

    struct Sphere
    {
      Vector3 center;
      double  radius  = 0;
      double  density = 0;
      Motion  motion  = Motion::free;

      /** At time 0. They are zero where `motion` forbids them. */
      Vector3 velocity;
      Vector3 angular_velocity;

      /**
       * Along an ellipsoid's own x, y and z. Its `radius` is the largest. A
       * sphere has none.
       */
      std::optional<Vector3> semi_axes = {};

      /** The unit quaternion (w, x, y, z) that turns body into lab axes. */
      std::array<double, 4> initial_orientation = {1, 0, 0, 0};

      /** Whether the input leaves the two velocities to the undisturbed flow.
       */
      bool has_auto_velocity = false, has_auto_spin = false;
    };

    struct Time
    {
      enum class Scheme
      {
        second_order,
        lie
      };

      double                end = 1;
      std::optional<double> step;
      Scheme                scheme          = Scheme::second_order;
      double                wall_time_limit = 0;

      /** If it is set, `end` follows from it. Under a set shear stress, that is
       * only an estimate. */
      std::optional<double> end_strain = {};
    };

    struct Method
    {
      enum class Coupling
      {
        true_size,
        published
      };

      enum class Solver
      {
        fourier,
        uzawa
      };

      enum class Stencils
      {
        high_order,
        published
      };

      Coupling              coupling = Coupling::true_size;
      Solver                solver   = Solver::fourier;
      std::optional<double> tolerance;
      std::optional<double> point_spacing;   ///< In cells.
      double                minimal_gap = 0; ///< A length, not in cells.
      Stencils              stencils    = Stencils::high_order;
      std::optional<double> grad_div; ///< Over the viscosity.

      /** These two vary the law of a narrow gap, to see what rests on it. */
      double                film_force = 1;
      std::optional<double> film_stretch_limit;
    };

    struct Output
    {
      std::string directory;

      /** Empty for `none`. */
      std::optional<double> field_interval;
      double                checkpoint_interval = 600;
      double                table_interval      = 0;

      /** Empty for `none`. */
      std::optional<double> profile_interval = {};
    };

    Domain              domain;
    Fluid               fluid;
    Flow                flow;
    std::vector<Sphere> spheres;
    Time                time;
    Method              method;
    Output              output;

    /** The gap at which surfaces touch. Smooth ones never do. */
    double roughness = 0;

    /** Coulomb's coefficient, between surfaces that touch. */
    double friction = 0;
  };
} // namespace OldroydSpheres
