// # The commented program
//
// This program simulates rigid spheres in a sheared Oldroyd-B fluid, by the
// method of Chiu, Pan and Glowinski (arXiv:1707.01957). Numbers in round
// brackets are those of that paper's equations. The
// [introduction](README.md) derives them.

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/function.h>
#include <deal.II/base/mpi.h>
#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/timer.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/filtered_iterator.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/particles/data_out.h>
#include <deal.II/particles/particle_handler.h>

#include <filesystem>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <optional>
#include <utility>

namespace Tutorial
{
  using namespace dealii;

  // ## Small tools
  //
  // The flow is along x, and the walls are normal to z. A `Field` holds a
  // rank's share of a finite element function, and on request the ghost values
  // around it. A tensor is kept as one scalar field for each of its entries.
  using Vector3     = Tensor<1, 3>;
  using Matrix3     = Tensor<2, 3>;
  using Index       = types::global_dof_index;
  using Field       = LinearAlgebra::distributed::Vector<double>;
  using TensorField = std::array<Field, 9>;
  using Multipliers = LinearAlgebra::distributed::BlockVector<double>;

  const Matrix3 identity({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});

  Matrix3
  get_tensor(const TensorField &field, const Index dof)
  {
    Matrix3 value;
    for (unsigned int e = 0; e < field.size(); ++e)
      value[e / 3][e % 3] = field[e](dof);
    return value;
  }

  void
  set_tensor(TensorField &field, const Index dof, const Matrix3 &value)
  {
    for (unsigned int e = 0; e < field.size(); ++e)
      field[e](dof) = value[e / 3][e % 3];
  }

  // If one rank alone gave up, the others would wait for it for ever. So all
  // ranks check a condition together, and all of them throw if it fails on any.
  struct Failure : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };

  void
  require(const bool condition, const std::string &message)
  {
    if (Utilities::MPI::min(int(condition), MPI_COMM_WORLD) == 0)
      throw Failure(message);
  }

  // ## The spheres
  //
  // There are few spheres, so every rank keeps all of them.
  struct RigidMotion
  {
    Vector3 velocity;
    Vector3 angular_velocity;
  };

  struct Load
  {
    Vector3 force;
    Vector3 torque;
    Matrix3 first_moment;
  };

  struct Sphere
  {
    double
    volume() const
    {
      return 4 * numbers::PI / 3 * std::pow(radius, 3);
    }

    // Newton's and Euler's laws (9) and (10) give the change of the motion in
    // a time `dt`. A held sphere acts as if it were infinitely heavy.
    RigidMotion
    response(const Vector3 &force, const Vector3 &torque, const double dt) const
    {
      const double mass    = density * volume();
      const double inertia = 0.4 * mass * radius * radius;
      return {(may_move ? dt / mass : 0) * force,
              (may_turn ? dt / inertia : 0) * torque};
    }

    // The orientation (8) is a unit quaternion, with the scalar part `q0` and
    // the vector part `q`. It is for the output alone.
    void
    turn(const double dt)
    {
      const double rate = motion.angular_velocity.norm();
      if (rate == 0)
        return;
      const double  r0 = std::cos(rate * dt / 2), old_q0 = q0;
      const Vector3 r =
        std::sin(rate * dt / 2) / rate * motion.angular_velocity;
      q0 = r0 * old_q0 - r * q;
      q  = r0 * q + old_q0 * r + cross_product_3d(r, q);
    }

    double      radius = 0, density = 0;
    bool        may_move = true, may_turn = true;
    Vector3     center;
    RigidMotion motion;
    Load        load;
    double      q0 = 1;
    Vector3     q;
  };

  // ## The parameters
  //
  // The keys and their defaults are those of the main program, so a file
  // describes the same problem to both. What this program cannot do, it
  // refuses. That includes three of the defaults.
  class Parameters
  {
  public:
    explicit Parameters(const std::string &file);

    // The box is centered on the origin, and periodic in x and y. This function
    // takes a point into the box, or a distance to the nearest image.
    Vector3
    wrap(Vector3 x) const
    {
      for (const unsigned int d : {0, 1})
        x[d] -= size[d] * std::round(x[d] / size[d]);
      return x;
    }

    Point<3>                  size{3, 2, 1};
    double                    h = 0;
    std::vector<unsigned int> n_pressure_cells;

    std::string model     = "Oldroyd-B";
    double      viscosity = 1, relaxation_time = 1, density = 1;
    double      solvent_viscosity = 1, modulus = 0;

    // The shear flow is `shear * x`, so this tensor is its gradient.
    Matrix3 shear{{{0, 0, 1}, {0, 0, 0}, {0, 0, 0}}};
    Vector3 gravity;

    std::vector<Sphere> spheres;

    double end_time = 1, step = 0;
    double tolerance = 0, point_spacing = 0, minimal_gap = 0;

    std::string           directory = "auto";
    std::optional<double> field_interval;

  private:
    void
    add_sphere(const Sphere &sphere);
  };

  // `ParameterHandler` reads an `include`, and a backslash beside a comment,
  // differently from the main program. So those are refused too.
  void
  read_file(const std::string &file, ParameterHandler &prm)
  {
    std::ifstream in(file);
    require(in && !std::filesystem::is_directory(file), "Cannot read " + file);

    std::string text, complaint;
    for (std::string line; std::getline(in, line); text += line + '\n')
      {
        const std::string word = Utilities::trim(line).substr(0, 7);
        if (word == "include" || word == "INCLUDE" ||
            (line.find('#') != line.npos && line.find('\\') != line.npos))
          complaint = "Cannot follow the line: " + line;
      }

    try
      {
        std::istringstream lines(text);
        if (complaint.empty())
          prm.parse_input(lines, file);
      }
    catch (const ExceptionBase &error)
      {
        std::ostringstream info;
        error.print_info(info);
        complaint = Utilities::trim(info.str());
      }
    require(complaint.empty(),
            complaint +
              "\nThe tutorial program has only the keys, values and "
              "syntax that its page lists. The main program has more.");
  }

  double
  number_or_auto(const std::string      &key,
                 const std::string      &text,
                 const Patterns::Double &range,
                 const double            automatic)
  {
    require(text == "auto" || range.match(text),
            key + ": \"" + text + "\" is neither auto nor in the range " +
              range.description() + ".");
    return text == "auto" ? automatic : Utilities::string_to_double(text);
  }

  Parameters::Parameters(const std::string &file)
  {
    const Patterns::Double positive(1e-100, 1e100), nonnegative(0, 1e100);
    const std::string      kinds = "free|fixed center|fixed";

    unsigned int cells_across = 48;

    std::string retardation = "auto", step_text = "auto", interval = "0",
                scheme = "second order", coupling = "true size",
                stencils = "auto", solver = "Fourier", accuracy = "auto",
                spacing = "auto", gap = "auto";
    std::vector<Point<3>>    centers;
    std::vector<double>      radii     = {0.1};
    std::vector<std::string> densities = {"auto"}, motions = {"free"};

    ParameterHandler prm;
    const auto add = [&](auto section, auto key, auto &value, auto... pattern) {
      prm.enter_subsection(section);
      prm.add_parameter(key, value, "", pattern...);
      prm.leave_subsection();
    };
    using Patterns::Selection;
    add("Domain", "Size", size);
    add("Domain", "Cells across the gap", cells_across, Patterns::Integer(4));
    add("Fluid", "Model", model, Selection("Newtonian|Oldroyd-B"));
    add("Fluid", "Viscosity", viscosity, positive);
    add("Fluid", "Relaxation time", relaxation_time, nonnegative);
    add("Fluid", "Retardation time", retardation);
    add("Fluid", "Density", density, nonnegative);
    add("Flow", "Shear rate", shear[0][2]);
    add("Flow", "Gravity", gravity);
    add("Spheres", "Centers", centers);
    add("Spheres", "Radii", radii);
    add("Spheres", "Densities", densities);
    add("Spheres", "Motion", motions, Patterns::List(Selection(kinds)));
    add("Time", "End time", end_time, nonnegative);
    add("Time", "Step", step_text);
    add("Time", "Scheme", scheme);
    add("Method", "Coupling", coupling);
    add("Method", "Stencils", stencils, Selection("auto|published"));
    add("Method", "Solver", solver, Selection("Fourier|Uzawa"));
    add("Method", "Tolerance", accuracy);
    add("Method", "Point spacing", spacing);
    add("Method", "Minimal gap", gap);
    add("Output", "Directory", directory);
    add("Output", "Field interval", interval);

    read_file(file, prm);
    require(coupling == "published" && scheme == "Lie" &&
              positive.match(step_text),
            "The tutorial program has the paper's method alone. Set "
            "Method/Coupling to published, Time/Scheme to Lie, and Time/Step "
            "to a number above 0.");

    // The velocity's nodes are `h` apart in every direction, and a pressure
    // cell is twice as wide.
    h = size[2] / cells_across;
    for (unsigned int d = 0; d < 3; ++d)
      {
        const double n = std::round(size[d] / (2 * h));
        require(h > 0 && n >= 2 && n <= 50000 &&
                  std::abs(2 * n * h - size[d]) <= 1e-6 * size[d],
                "Domain/Size: each edge must hold an even number of cells, "
                "from 4 to 100000.");
        n_pressure_cells.push_back(static_cast<unsigned int>(n));
        size[d] = 2 * n * h;
      }

    // The polymer's `modulus` is its viscosity over its relaxation time. It is
    // zero in a Newtonian fluid.
    solvent_viscosity = viscosity;
    if (model != "Newtonian" && relaxation_time > 0)
      {
        solvent_viscosity *=
          number_or_auto("Fluid/Retardation time",
                         retardation,
                         {1e-12 * relaxation_time, relaxation_time},
                         relaxation_time / 8) /
          relaxation_time;
        modulus = (viscosity - solvent_viscosity) / relaxation_time;
      }


    step = Utilities::string_to_double(step_text);
    tolerance =
      number_or_auto("Method/Tolerance", accuracy, {1e-14, 0.9}, 1e-3);
    point_spacing =
      h * number_or_auto("Method/Point spacing", spacing, {0.9, 4}, 1.7);
    minimal_gap =
      h * number_or_auto("Method/Minimal gap", gap, {1e-100, 4}, 1. / 16);

    require(interval == "none" || nonnegative.match(interval),
            "Output/Field interval: give a time of at least 0, or none.");
    if (interval != "none")
      field_interval = Utilities::string_to_double(interval);
    if (directory == "auto")
      directory =
        "output/" + std::filesystem::path(file).stem().string() + "-tutorial";

    // Each sphere starts with the velocity and the spin of the shear flow.
    for (unsigned int s = 0; s < centers.size(); ++s)
      {
        const auto pick = [&](const std::string &key, const auto &list) {
          require(list.size() == 1 || list.size() == centers.size(),
                  key + ": give one value for all spheres, or one for each.");
          return list[s % list.size()];
        };
        Sphere sphere;
        sphere.center   = centers[s];
        sphere.radius   = pick("Spheres/Radii", radii);
        sphere.density  = number_or_auto("Spheres/Densities",
                                        pick("Spheres/Densities", densities),
                                        nonnegative,
                                        density);
        sphere.may_move = pick("Spheres/Motion", motions) == "free";
        sphere.may_turn = pick("Spheres/Motion", motions) != "fixed";
        if (sphere.may_move)
          sphere.motion.velocity = shear * sphere.center;
        if (sphere.may_turn)
          sphere.motion.angular_velocity[1] = shear[0][2] / 2;
        add_sphere(sphere);
      }
  }

  void
  Parameters::add_sphere(const Sphere &sphere)
  {
    const double      a    = (1 - 1e-12) * sphere.radius;
    const std::string name = "Sphere " + std::to_string(spheres.size());
    require(1e8 * sphere.density * sphere.volume() > step * viscosity * a,
            name + " is too light for the paper's solver, which divides by its "
                   "mass. Raise Spheres/Densities.");
    require(a > 1.49 * h, name + " needs at least 1.5 cells to its radius.");
    require(2 * a + 4 * h <= std::min(size[0], size[1]),
            name + " needs a box that is 4 cells wider than itself.");
    require(std::abs(sphere.center[2]) + a <= size[2] / 2,
            name + " reaches past a wall.");
    for (const Sphere &other : spheres)
      require(wrap(sphere.center - other.center).norm() >= a + other.radius,
              name + " overlaps an earlier one.");
    spheres.push_back(sphere);
  }

  // ## The multiplier points
  //
  // The multiplier (20) is a force at each of a set of points. A point either
  // lies on a sphere's surface, or is a node of the mesh inside the sphere. Its
  // `arm` leads to it from the center. A `ParticleHandler` stores such data as
  // a list of numbers, the particle's *properties*.
  struct MultiplierPoint
  {
    static constexpr unsigned int n_properties = 8;

    static MultiplierPoint
    of(const Particles::ParticleAccessor<3> &particle)
    {
      const ArrayView<const double> p = particle.get_properties();
      return {static_cast<unsigned int>(p[0]),
              p[1] != 0,
              Vector3({p[2], p[3], p[4]}),
              Vector3({p[5], p[6], p[7]})};
    }

    std::vector<double>
    properties() const
    {
      const Vector3 &f = multiplier;
      return {
        1. * sphere, 1. * is_node, arm[0], arm[1], arm[2], f[0], f[1], f[2]};
    }

    unsigned int sphere;
    bool         is_node;
    Vector3      arm;
    Vector3      multiplier;
  };

  // The paper does not say how it spreads points over the surface. We put n by
  // n points on each face of a cube, at equal angles, and project them onto the
  // sphere. A set with less symmetry would tumble in the shear like a rod.
  std::vector<Vector3>
  surface_arms(const double radius, const double spacing)
  {
    const double face_edge = std::sqrt(4 * numbers::PI / 6) * radius;
    const long   n         = std::max(2L, std::lround(face_edge / spacing));
    const auto   slope     = [n](const long i) {
      return std::tan(numbers::PI / 2 * ((i + 0.5) / n - 0.5));
    };

    std::vector<Vector3> arms;
    for (unsigned int face = 0; face < 6; ++face)
      for (long i = 0; i < n * n; ++i)
        {
          Vector3 on_cube;
          on_cube[face % 3]       = face < 3 ? -1 : 1;
          on_cube[(face + 1) % 3] = slope(i / n);
          on_cube[(face + 2) % 3] = slope(i % n);
          arms.push_back(radius / on_cube.norm() * on_cube);
        }
    return arms;
  }

  // In the pairing (22), a point reads a weighted mean of the velocity at the
  // nodes. This is a node's weight, given its `offset` from the point in units
  // of h. An inner point reads its own node. A surface point reads 4 by 4 by 4
  // nodes, with Peskin's smoothed delta function (23) and (24).
  double
  weight_of_node(const Vector3 &offset, const bool point_is_node)
  {
    if (point_is_node)
      return offset.norm() < 0.5 ? 1 : 0;

    double weight = 1;
    for (unsigned int d = 0; d < 3; ++d)
      if (const double s = std::abs(offset[d]); s <= 1)
        weight *= (3 - 2 * s + std::sqrt(1 + 4 * s - 4 * s * s)) / 8;
      else if (s < 2)
        weight *= (5 - 2 * s - std::sqrt(-7 + 12 * s - 4 * s * s)) / 8;
      else
        return 0;
    return weight;
  }

  // ## A finite element space
  //
  // The velocity, the pressure and the conformation each need an element, a
  // numbering and constraints. All three are periodic in x and y. The boundary
  // ids are 0 and 1 for x, 2 and 3 for y, and 4 and 5 for the walls.
  constexpr types::boundary_id lower_wall = 4, upper_wall = 5;

  struct Space
  {
    using Cell = DoFHandler<3>::active_cell_iterator;

    void
    reinit(const Triangulation<3> &mesh, const FiniteElement<3> &element)
    {
      dofs.reinit(mesh);
      dofs.distribute_dofs(element);
      owned    = dofs.locally_owned_dofs();
      relevant = DoFTools::extract_locally_relevant_dofs(dofs);
      for (const Cell &cell : dofs.active_cell_iterators())
        if (cell->is_locally_owned())
          owned_cells.push_back(cell);
#if DEAL_II_VERSION_GTE(9, 6, 0)
      constraints.reinit(owned, relevant);
#else
      constraints.reinit(relevant);
#endif
      DoFTools::make_periodicity_constraints(dofs, 0, 1, 0, constraints);
      DoFTools::make_periodicity_constraints(dofs, 2, 3, 1, constraints);
    }

    void
    initialize(Field &field) const
    {
      field.reinit(owned, relevant, MPI_COMM_WORLD);
    }

    // Fills in the constrained values, and then the ghosts.
    void
    complete(Field &field) const
    {
      field.zero_out_ghost_values();
      constraints.distribute(field);
      field.update_ghost_values();
    }

    // This space's view of a cell. The cell may come from another mesh, if both
    // were refined from the same cells and this one is no finer.
    Cell
    cell_around(Triangulation<3>::cell_iterator cell) const
    {
      const Triangulation<3> &mesh = dofs.get_triangulation();
      if (&cell->get_triangulation() != &mesh)
        while (cell->level() > 0)
          cell = cell->parent();
      return {&mesh, cell->level(), cell->index(), &dofs};
    }

    std::vector<Index>
    indices(const Triangulation<3>::cell_iterator &cell) const
    {
      std::vector<Index> all(dofs.get_fe().n_dofs_per_cell());
      cell_around(cell)->get_dof_indices(all);
      return all;
    }

    DoFHandler<3>             dofs;
    std::vector<Cell>         owned_cells;
    IndexSet                  owned, relevant;
    AffineConstraints<double> constraints;
  };

  // If node `i` of a cell lies on a wall, this gives the cell's face there.
  std::optional<unsigned int>
  wall_face(const Space::Cell &cell, const unsigned int i)
  {
    for (const unsigned int f : cell->face_indices())
      if (const types::boundary_id id = cell->face(f)->boundary_id();
          (id == lower_wall || id == upper_wall) &&
          cell->get_fe().has_support_on_face(i, f))
        return f;
    return {};
  }

  // ## The problem class
  //
  // The functions come in groups: the set-up, the four steps of the Lie scheme,
  // and the output.
  class ViscoelasticParticleProblem
  {
  public:
    explicit ViscoelasticParticleProblem(const Parameters &parameters);

    void
    run();

  private:
    using Mesh    = parallel::distributed::Triangulation<3>;
    using Matrix  = TrilinosWrappers::SparseMatrix;
    using Loads   = std::vector<Load>;
    using Motions = std::vector<RigidMotion>;


    // clang-format off
    void make_meshes();
    void setup_spaces();
    void setup_matrices();
    void assemble_stokes();

    void move_spheres(double dt);
    bool keep_minimal_gap(const std::vector<Sphere> &before);
    void place_points();
    void assemble_spreading();

    void  solve_flow(double dt);
    Field assemble_force() const;
    void  solve_poisson(const Multipliers &m, Field force, double tolerance,
                        Field &u) const;
    Loads loads_of(const Field &lambda) const;
    Multipliers residual_of(const Field &u, const Motions &motions) const;

    void   advect_factor(double dt);
    void   assemble_transport();
    double transport_speed() const;

    void        stretch_and_relax(double dt);
    TensorField recover_gradient() const;

    void write_spheres(double time);
    void write_fields(double time);
    // clang-format on

    const Parameters   &prm;
    std::vector<Sphere> spheres;

    // These two numbers choose the element. The velocity and the conformation
    // have this degree, on a mesh that refines the pressure's so many times.
    const unsigned int degree        = 1;
    const unsigned int n_refinements = 1;

    static constexpr auto keep_partition = Mesh::no_automatic_repartitioning;
    Mesh pressure_mesh{MPI_COMM_WORLD, Mesh::none, keep_partition};
    Mesh velocity_mesh{MPI_COMM_WORLD, Mesh::none, keep_partition};
    const MappingQ1<3> mapping;
    Space              pressure_space, velocity_space, polymer_space;

    // The polymer's integrals use a quadrature whose point q is the cell's node
    // q. For degree 1, that is the paper's trapezoidal rule. It makes the mass
    // matrix diagonal, and then much of the work goes node by node.
    Quadrature<3> nodal_quadrature;

    struct Node
    {
      Point<3>             position;
      std::array<Index, 3> velocity_dofs;
    };
    std::map<Index, Node> owned_nodes;

    // The introduction calls the first three matrices L, Bᵀ and Jᵀ.
    Matrix laplacian, pressure_gradient, spreading, advection, wave;
    TrilinosWrappers::PreconditionAMG multigrid;
    Field                             pressure_mass, inverse_mass;

    // The `multipliers` have the pressure in block 0. Block 1 has three entries
    // for each of the `points`, in their order.
    Particles::ParticleHandler<3> points;
    std::vector<Vector3>          centers_of_points;
    Multipliers                   multipliers;
    Field                         disturbance, velocity;
    TensorField                   conformation, factor;

    unsigned int n_iterations = 0;
    double       max_trace    = 3;
    bool         has_warned   = false;

    using Series = std::vector<std::pair<double, std::string>>;
    ConditionalOStream            out;
    TimerOutput                   timer;
    std::ofstream                 table;
    std::map<std::string, Series> series;
  };

  ViscoelasticParticleProblem::ViscoelasticParticleProblem(
    const Parameters &parameters)
    : prm(parameters)
    , spheres(prm.spheres)
    , out(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    , timer(out, TimerOutput::never, TimerOutput::wall_times)
  {
  }

  // ## The time loop
  //
  // This is the algorithm (25) to (35). A step of length zero comes first. It
  // finds the flow and the loads that go with the initial velocities.
  void
  ViscoelasticParticleProblem::run()
  {
    make_meshes();
    setup_spaces();
    setup_matrices();
    assemble_stokes();

    double time = 0;
    place_points();
    solve_flow(0);
    write_spheres(time);
    write_fields(time);

    while (time < prm.end_time)
      {
        const bool   is_last = prm.end_time - time < prm.step * (1 + 1e-6);
        const double dt      = is_last ? prm.end_time - time : prm.step;

        move_spheres(dt); // 1. (26) to (29)
        solve_flow(dt);   // 2. (30) to (32)
        if (prm.modulus > 0)
          {
            advect_factor(dt);     // 3. (33)
            stretch_and_relax(dt); // 4. (34) and (35)
          }

        time = is_last ? prm.end_time : time + dt;
        write_spheres(time);
        write_fields(time);
      }
    timer.print_summary();
  }

  // ## Meshes, spaces and matrices
  //
  // Both meshes start from the same cells, and so are divided among the ranks
  // in the same way. We have switched repartitioning off, so a
  // velocity cell stays on the rank of the pressure cell around it.
  void
  ViscoelasticParticleProblem::make_meshes()
  {
    for (Mesh *const mesh : {&pressure_mesh, &velocity_mesh})
      {
        GridGenerator::subdivided_hyper_rectangle(*mesh,
                                                  prm.n_pressure_cells,
                                                  -0.5 * prm.size,
                                                  0.5 * prm.size,
                                                  /* colorize = */ true);
        std::vector<GridTools::PeriodicFacePair<Mesh::cell_iterator>> faces;
        GridTools::collect_periodic_faces(*mesh, 0, 1, 0, faces);
        GridTools::collect_periodic_faces(*mesh, 2, 3, 1, faces);
        mesh->add_periodicity(faces);
      }
    velocity_mesh.refine_global(n_refinements);
    points.initialize(pressure_mesh, mapping, MultiplierPoint::n_properties);
  }

  // We write the velocity as the shear flow plus a `disturbance`. The shear
  // flow has the walls' velocities (3), so the disturbance is zero on them. The
  // conformation needs no boundary condition, as no fluid enters the box.
  void
  ViscoelasticParticleProblem::setup_spaces()
  {
    const FE_Q<3>     scalar_element(degree);
    const FESystem<3> vector_element(scalar_element, 3);
    pressure_space.reinit(pressure_mesh, FE_Q<3>(1));
    velocity_space.reinit(velocity_mesh, vector_element);
    polymer_space.reinit(velocity_mesh, scalar_element);

    for (const types::boundary_id wall : {lower_wall, upper_wall})
      VectorTools::interpolate_boundary_values(velocity_space.dofs,
                                               wall,
                                               Functions::ZeroFunction<3>(3),
                                               velocity_space.constraints);
    for (Space *const space :
         {&pressure_space, &velocity_space, &polymer_space})
      space->constraints.close();

    // A node's weight in the quadrature is the integral of its shape function.
    const QGauss<3>     gauss(degree + 1);
    std::vector<double> weights(scalar_element.n_dofs_per_cell());
    for (unsigned int i = 0; i < weights.size(); ++i)
      for (unsigned int q = 0; q < gauss.size(); ++q)
        weights[i] +=
          scalar_element.shape_value(i, gauss.point(q)) * gauss.weight(q);
    nodal_quadrature = {scalar_element.get_unit_support_points(), weights};

    // A node is known by its degree of freedom in the polymer's space.
    for (const auto &cell : velocity_space.owned_cells)
      {
        const std::vector<Index> nodes = polymer_space.indices(cell),
                                 dofs  = velocity_space.indices(cell);
        for (unsigned int i = 0; i < nodes.size(); ++i)
          if (polymer_space.owned.is_element(nodes[i]))
            {
              Node &node    = owned_nodes[nodes[i]];
              node.position = mapping.transform_unit_to_real_cell(
                cell, scalar_element.unit_support_point(i));
              for (unsigned int c = 0; c < 3; ++c)
                node.velocity_dofs[c] =
                  dofs[vector_element.component_to_system_index(c, i)];
            }
      }

    multipliers.reinit(2);
    pressure_space.initialize(multipliers.block(0));
    pressure_space.initialize(pressure_mass);
    velocity_space.initialize(disturbance);
    polymer_space.initialize(inverse_mass);
    for (unsigned int e = 0; e < conformation.size(); ++e)
      {
        polymer_space.initialize(factor[e]);
        polymer_space.initialize(conformation[e]);
        conformation[e] = identity[e / 3][e % 3];
        conformation[e].update_ghost_values();
      }

    out << "Unknowns: " << velocity_space.dofs.n_dofs() << " velocities, "
        << pressure_space.dofs.n_dofs() << " pressures" << std::endl;
  }

  // The Laplacian does not couple the velocity's components, so its pattern
  // leaves those entries out. The pressure's gradient has rows from one mesh
  // and columns from the other.
  void
  ViscoelasticParticleProblem::setup_matrices()
  {
    const Space &U = velocity_space, &P = pressure_space, &C = polymer_space;
    TrilinosWrappers::SparsityPattern uu(U.owned, U.owned, MPI_COMM_WORLD),
      up(U.owned, P.owned, MPI_COMM_WORLD),
      cc(C.owned, C.owned, MPI_COMM_WORLD);

    Table<2, DoFTools::Coupling> couplings(3, 3);
    for (unsigned int c = 0; c < 3; ++c)
      couplings(c, c) = DoFTools::always;
    DoFTools::make_sparsity_pattern(
      U.dofs, couplings, uu, U.constraints, false);
    DoFTools::make_sparsity_pattern(C.dofs, cc, C.constraints, false);
    for (const auto &cell : velocity_space.owned_cells)
      U.constraints.add_entries_local_to_global(
        U.indices(cell), P.constraints, P.indices(cell), up, false);

    for (auto *const pattern : {&uu, &up, &cc})
      pattern->compress();
    laplacian.reinit(uu);
    pressure_gradient.reinit(up);
    advection.reinit(cc);
    wave.reinit(cc);
  }

  // These are the terms ηs (∇u, ∇v) and (p, ∇·v) of (30). The spheres do not
  // enter them, so they are assembled once. That is the gain of a fictitious
  // domain. The pressure's shape functions belong to the larger cell, and we
  // evaluate them at the quadrature points of the smaller one.
  void
  ViscoelasticParticleProblem::assemble_stokes()
  {
    const TimerOutput::Scope scope(timer, "Assemble Stokes matrices");
    const Space             &U = velocity_space, &P = pressure_space;

    const FEValuesExtractors::Vector v(0);
    FEValues<3>                      fe(U.dofs.get_fe(),
                   QGauss<3>(degree + 1),
                   update_gradients | update_quadrature_points |
                     update_JxW_values);

    const unsigned int n_u = fe.dofs_per_cell,
                       n_p = P.dofs.get_fe().n_dofs_per_cell();
    std::vector<Matrix3> grad_v(n_u);

    for (const auto &cell : U.owned_cells)
      {
        FullMatrix<double> cell_laplacian(n_u, n_u), cell_gradient(n_u, n_p);
        Vector<double>     cell_mass(n_p);

        fe.reinit(cell);
        for (const unsigned int q : fe.quadrature_point_indices())
          {
            for (unsigned int i = 0; i < n_u; ++i)
              grad_v[i] = fe[v].gradient(i, q);
            for (unsigned int i = 0; i < n_u; ++i)
              for (unsigned int j = 0; j < n_u; ++j)
                cell_laplacian(i, j) += prm.solvent_viscosity *
                                        scalar_product(grad_v[i], grad_v[j]) *
                                        fe.JxW(q);

            const Point<3> in_pressure_cell =
              P.cell_around(cell)->real_to_unit_cell_affine_approximation(
                fe.quadrature_point(q));
            for (unsigned int j = 0; j < n_p; ++j)
              {
                const double p =
                  P.dofs.get_fe().shape_value(j, in_pressure_cell);
                cell_mass(j) += p * fe.JxW(q);
                for (unsigned int i = 0; i < n_u; ++i)
                  cell_gradient(i, j) += p * trace(grad_v[i]) * fe.JxW(q);
              }
          }

        const std::vector<Index> rows    = U.indices(cell),
                                 columns = P.indices(cell);
        U.constraints.distribute_local_to_global(
          cell_laplacian, rows, laplacian);
        U.constraints.distribute_local_to_global(
          cell_gradient, rows, P.constraints, columns, pressure_gradient);
        P.constraints.distribute_local_to_global(
          cell_mass, columns, pressure_mass);
      }
    laplacian.compress(VectorOperation::add);
    pressure_gradient.compress(VectorOperation::add);
    pressure_mass.compress(VectorOperation::add);

    // On cubes, the entries that couple neighbors are as small as 1/32 of the
    // diagonal. The algebraic multigrid must still count them as strong.
    TrilinosWrappers::PreconditionAMG::AdditionalData settings;
    settings.aggregation_threshold = 0.01;
    settings.smoother_sweeps       = 1;
    settings.smoother_type         = "symmetric Gauss-Seidel";
    multigrid.initialize(laplacian, settings);
  }

  // ## Step 1: move the spheres
  //
  // By (26) to (29), the spheres coast with their last velocities. The step is
  // cut into parts, so that two spheres in contact can slide around each other.
  void
  ViscoelasticParticleProblem::move_spheres(const double dt)
  {
    const TimerOutput::Scope scope(timer, "1. Move spheres");
    for (Sphere &sphere : spheres)
      {
        require(
          dt * sphere.motion.velocity.norm() < sphere.radius,
          "A sphere would move by its radius in a step. Lower Time/Step.");
        sphere.turn(dt);
      }

    constexpr unsigned int n_parts = 10, most_sweeps = 10000;
    for (unsigned int part = 0; part < n_parts; ++part)
      {
        const std::vector<Sphere> before = spheres;
        for (Sphere &sphere : spheres)
          sphere.center += dt / n_parts * sphere.motion.velocity;

        unsigned int sweeps = 0;
        while (keep_minimal_gap(before) && sweeps < most_sweeps)
          ++sweeps;
        require(sweeps < most_sweeps,
                "The spheres are jammed. Lower Method/Minimal gap.");
      }
    place_points();
  }

  // The mesh cannot resolve the film that keeps real spheres apart, so the
  // paper imposes a minimal gap in its section 2.3. A pair that has come too
  // close is pushed back along the line that joined its centers `before`. That
  // may push a sphere into a third, so we report whether anything has moved.
  bool
  ViscoelasticParticleProblem::keep_minimal_gap(
    const std::vector<Sphere> &before)
  {
    const double round_off = 1e-10 * prm.h;
    bool         has_moved = false;

    for (Sphere &sphere : spheres)
      if (const double most = prm.size[2] / 2 - sphere.radius - prm.minimal_gap;
          sphere.may_move && std::abs(sphere.center[2]) > most + round_off)
        {
          sphere.center[2] = std::copysign(most, sphere.center[2]);
          has_moved        = true;
        }

    for (unsigned int s = 0; s < spheres.size(); ++s)
      for (unsigned int t = s + 1; t < spheres.size(); ++t)
        {
          Sphere       &a = spheres[s], &b = spheres[t];
          const Vector3 d      = prm.wrap(b.center - a.center);
          const double  least  = a.radius + b.radius + prm.minimal_gap;
          const int     n_free = int(a.may_move) + int(b.may_move);
          if (d.norm() >= least - round_off || n_free == 0)
            continue;

          Vector3 normal =
            d - (b.center - before[t].center) + (a.center - before[s].center);
          normal /= normal.norm();
          const double along = d * normal;
          const double shift =
            std::sqrt(least * least - d * d + along * along) - along;
          a.center -= (a.may_move ? shift / n_free : 0) * normal;
          b.center += (b.may_move ? shift / n_free : 0) * normal;
          has_moved = true;
        }
    return has_moved;
  }

  // The points follow the spheres. Those on the surface travel with the center.
  // The inner ones are the nodes that lie at least h/2 below the surface, so
  // some leave and others join. A point that stays keeps its multiplier, which
  // is a good first guess for the next solve.
  void
  ViscoelasticParticleProblem::place_points()
  {
    std::vector<Point<3>>            positions;
    std::vector<std::vector<double>> properties;

    const auto add = [&](const Vector3 &x, const MultiplierPoint &point) {
      positions.emplace_back(x);
      properties.push_back(point.properties());
    };
    const auto is_inner = [&](const Vector3 &offset, const unsigned int s) {
      return prm.wrap(offset).norm() <=
             spheres[s].radius - (0.5 - 1e-9) * prm.h;
    };

    for (const auto &particle : points)
      {
        auto          point  = MultiplierPoint::of(particle);
        const Vector3 center = spheres[point.sphere].center,
                      x      = particle.get_location();
        if (!point.is_node)
          add(prm.wrap(center + point.arm), point);
        else if (is_inner(x - center, point.sphere))
          add(x, {point.sphere, true, prm.wrap(x - center), point.multiplier});
      }

    // At the start, the first rank makes the surface points. A node on a
    // periodic face has a constrained twin, which must not count again.
    const bool is_start = centers_of_points.empty();
    centers_of_points.resize(spheres.size());
    for (unsigned int s = 0; s < spheres.size(); ++s)
      {
        const Vector3 center = spheres[s].center;
        if (is_start && out.is_active())
          for (const Vector3 &arm :
               surface_arms(spheres[s].radius, prm.point_spacing))
            add(prm.wrap(center + arm), {s, false, arm, {}});

        for (const auto &[dof, node] : owned_nodes)
          if (const Vector3 x = node.position;
              is_inner(x - center, s) &&
              (is_start || !is_inner(x - centers_of_points[s], s)) &&
              !polymer_space.constraints.is_constrained(dof))
            add(x, {s, true, prm.wrap(x - center), {}});
        centers_of_points[s] = center;
      }

    // The handler sends each point to the rank that owns the cell around it.
    // Inserting all of them anew also works across the periodic faces.
    const std::vector<BoundingBox<3>> own_region =
      GridTools::compute_mesh_predicate_bounding_box(
        pressure_mesh, IteratorFilters::LocallyOwnedCell());
    points.clear();
    points.insert_global_particles(
      positions,
      Utilities::MPI::all_gather(MPI_COMM_WORLD, own_region),
      properties);
    require(points.n_global_particles() ==
              Utilities::MPI::sum(positions.size(), MPI_COMM_WORLD),
            "A multiplier point lies outside the mesh.");
    assemble_spreading();
  }

  // The matrix Jᵀ of the pairing (22) spreads the points' forces to the nodes.
  // A point reaches further than the mesh's layer of ghost cells. So every rank
  // learns where all points are, and fills the rows of its own nodes.
  void
  ViscoelasticParticleProblem::assemble_spreading()
  {
    std::vector<std::pair<Point<3>, bool>> own_points;
    for (const auto &particle : points)
      own_points.emplace_back(particle.get_location(),
                              MultiplierPoint::of(particle).is_node);
    const auto all_points =
      Utilities::MPI::all_gather(MPI_COMM_WORLD, own_points);

    std::vector<std::tuple<Index, Index, double>> entries;
    IndexSet owned(3 * points.n_global_particles());
    Index    column = 0;
    for (unsigned int rank = 0; rank < all_points.size(); ++rank)
      for (const auto &[x, is_node] : all_points[rank])
        {
          for (const auto &[dof, node] : owned_nodes)
            if (const double weight =
                  weight_of_node(prm.wrap(node.position - x) / prm.h, is_node);
                weight > 0)
              for (unsigned int c = 0; c < 3; ++c)
                if (const Index row = node.velocity_dofs[c];
                    !velocity_space.constraints.is_constrained(row))
                  entries.emplace_back(row, column + c, weight);
          if (rank == Utilities::MPI::this_mpi_process(MPI_COMM_WORLD))
            owned.add_range(column, column + 3);
          column += 3;
        }

    TrilinosWrappers::SparsityPattern pattern(
      velocity_space.owned, owned, MPI_COMM_WORLD);
    for (const auto &[i, j, weight] : entries)
      pattern.add(i, j);
    pattern.compress();
    spreading.reinit(pattern);
    for (const auto &[i, j, weight] : entries)
      spreading.add(i, j, weight);
    spreading.compress(VectorOperation::add);

    multipliers.block(1).reinit(owned, MPI_COMM_WORLD);
    multipliers.collect_sizes();
  }

  // ## Step 2: solve for the flow
  //
  // The known force in (30) is the polymer's, (∇·τ, v) = −(τ, ∇v). We treat the
  // viscous stress of the shear flow alike, since the unknown is the
  // disturbance. That stress is uniform, and only matters if a wall slips.
  Field
  ViscoelasticParticleProblem::assemble_force() const
  {
    const Space &U = velocity_space;
    Field        force;
    U.initialize(force);

    const FEValuesExtractors::Vector v(0);
    FEValues<3>                      fe(
      U.dofs.get_fe(), nodal_quadrature, update_gradients | update_JxW_values);

    for (const auto &cell : U.owned_cells)
      {
        fe.reinit(cell);
        const std::vector<Index> nodes = polymer_space.indices(cell);
        Vector<double>           cell_force(fe.dofs_per_cell);
        for (const unsigned int q : fe.quadrature_point_indices())
          {
            const Matrix3 C = get_tensor(conformation, nodes[q]);
            const Matrix3 stress =
              prm.modulus * (C - identity) + prm.solvent_viscosity * prm.shear;
            for (const unsigned int i : fe.dof_indices())
              cell_force(i) -=
                scalar_product(stress, fe[v].gradient(i, q)) * fe.JxW(q);
          }
        U.constraints.distribute_local_to_global(
          cell_force, U.indices(cell), force);
      }
    force.compress(VectorOperation::add);
    return force;
  }

  // If both multipliers are given, the velocity solves a Poisson problem: (39)
  // with a force, and (45) without one.
  void
  ViscoelasticParticleProblem::solve_poisson(const Multipliers &m,
                                             Field              force,
                                             const double       tolerance,
                                             Field             &u) const
  {
    pressure_gradient.vmult_add(force, m.block(0));
    spreading.vmult_add(force, m.block(1));
    if (force.l2_norm() == 0)
      u = 0;

    try
      {
        SolverControl control(500, tolerance * force.l2_norm(), false, false);
        SolverCG<Field>(control).solve(laplacian, u, force, multigrid);
      }
    catch (const SolverControl::NoConvergence &)
      {
        throw Failure("A Poisson problem did not converge. Lower Time/Step, or "
                      "raise Method/Tolerance.");
      }
  }

  // The multipliers act on the fluid, so their opposites act on the spheres.
  // These sums take the place of the surface integrals (12).
  std::vector<Load>
  ViscoelasticParticleProblem::loads_of(const Field &lambda) const
  {
    Loads        loads(spheres.size());
    unsigned int i = 0;
    for (const auto &particle : points)
      {
        const auto point = MultiplierPoint::of(particle);
        Vector3    force;
        for (unsigned int c = 0; c < 3; ++c)
          force[c] = -lambda.local_element(i++);
        loads[point.sphere].force += force;
        loads[point.sphere].torque += cross_product_3d(point.arm, force);
        loads[point.sphere].first_moment += outer_product(point.arm, force);
      }

    for (Load &load : loads)
      load = {Utilities::MPI::sum(load.force, MPI_COMM_WORLD),
              Utilities::MPI::sum(load.torque, MPI_COMM_WORLD),
              Utilities::MPI::sum(load.first_moment, MPI_COMM_WORLD)};
    return loads;
  }

  // The residual says how far the two constraints are from being met. Block 0
  // is the divergence, (42) and (48). Block 1 is the *slip* (43) and (49): the
  // fluid's velocity at each point, less the sphere's.
  Multipliers
  ViscoelasticParticleProblem::residual_of(const Field   &u,
                                           const Motions &motions) const
  {
    Multipliers g;
    g.reinit(multipliers);
    pressure_gradient.Tvmult(g.block(0), u);
    spreading.Tvmult(g.block(1), u);

    unsigned int i = 0;
    for (const auto &particle : points)
      {
        const auto point       = MultiplierPoint::of(particle);
        const auto &[V, omega] = motions[point.sphere];
        const Vector3 rigid    = V + cross_product_3d(omega, point.arm);
        for (unsigned int c = 0; c < 3; ++c)
          g.block(1).local_element(i++) -= rigid[c];
      }
    return g;
  }

  // Uzawa's method seeks the multipliers whose residual is zero. The residual
  // depends on them through a symmetric, positive semidefinite operator, so
  // conjugate gradients apply. This is the paper's algorithm (39) to (61).
  void
  ViscoelasticParticleProblem::solve_flow(const double dt)
  {
    const TimerOutput::Scope scope(timer, "2. Solve flow");
    Field                   &lambda = multipliers.block(1);

    // The residual holds fluxes and velocities, and the multipliers are
    // pressures and forces. A diagonal preconditioner converts one into the
    // other. Its constants 3 and 10 only change the number of iterations.
    Multipliers scaling(multipliers);
    for (const Index dof : pressure_space.owned)
      scaling.block(0)(dof) = pressure_space.constraints.is_constrained(dof) ?
                                0 :
                                3 * prm.solvent_viscosity / pressure_mass(dof);
    const auto precondition = [&](Multipliers residual) {
      residual.scale(scaling);
      return residual;
    };

    // The points bring their multipliers from the last step, as a first guess.
    Field        shear_at_points(lambda);
    unsigned int i = 0;
    for (const auto &particle : points)
      for (unsigned int c = 0; c < 3; ++c, ++i)
        {
          const MultiplierPoint point = MultiplierPoint::of(particle);
          lambda.local_element(i)     = point.multiplier[c];
          shear_at_points.local_element(i) =
            prm.shear[c] * particle.get_location();
          scaling.block(1).local_element(i) =
            (point.is_node ? 1 : 10) * prm.solvent_viscosity * prm.h;
        }

    // Given the multipliers, (40) and (41) yield the spheres' new motions.
    const auto new_motions = [&]() {
      const Loads loads = loads_of(lambda);
      Motions     motions;
      for (unsigned int s = 0; s < spheres.size(); ++s)
        {
          const Sphere &sphere = spheres[s];
          const Vector3 weight =
            (sphere.density - prm.density) * sphere.volume() * prm.gravity;
          const auto [dV, d_omega] =
            sphere.response(loads[s].force + weight, loads[s].torque, dt);
          motions.push_back({sphere.motion.velocity + dV,
                             sphere.motion.angular_velocity + d_omega});
        }
      return motions;
    };

    // The start is (39) to (44). The slip is that of the whole velocity, so the
    // shear flow adds to it. The first direction of search is `w`.
    solve_poisson(
      multipliers, assemble_force(), prm.tolerance / 10, disturbance);
    Multipliers g = residual_of(disturbance, new_motions());
    g.block(1) += shear_at_points;
    Multipliers w     = precondition(g);
    double      error = g * w;

    // The `error` is a power. In (58), the paper compares it with its first
    // value. That asks too much after a good guess, and too little for light
    // spheres, whose first slip is huge. So we compare it with the largest
    // power that the disturbance has dissipated so far.
    Field u_bar(disturbance), no_force;
    velocity_space.initialize(no_force);
    double power = 0;
    for (n_iterations = 0;; ++n_iterations)
      {
        laplacian.vmult(u_bar, disturbance);
        power             = std::max(power, u_bar * disturbance);
        const double goal = prm.tolerance * prm.tolerance * power;
        require(std::isfinite(error + goal) && n_iterations < 10000,
                "The Uzawa iteration did not converge. Lower Time/Step, or "
                "raise Method/Tolerance.");
        if (error <= goal)
          break;

        // (45) to (49) find the response to `w`. The corrections get smaller,
        // so their Poisson problems need fewer and fewer digits.
        const double accuracy =
          std::max(std::sqrt(goal / error), prm.tolerance);
        u_bar = 0;
        solve_poisson(w, no_force, accuracy / 10, u_bar);
        const Loads loads = loads_of(w.block(1));
        Motions     motions;
        for (unsigned int s = 0; s < spheres.size(); ++s)
          motions.push_back(
            spheres[s].response(loads[s].force, loads[s].torque, dt));
        const Multipliers g_bar = residual_of(u_bar, motions);

        // (50) to (57) step along `w`.
        const double rho = error / (g_bar * w);
        multipliers.add(-rho, w);
        disturbance.add(-rho, u_bar);
        g.add(-rho, g_bar);

        // (59) to (61) turn `w` into the next direction.
        const Multipliers z         = precondition(g);
        const double      old_error = std::exchange(error, g * z);
        w.sadd(error / old_error, z);
      }

    // The spheres, the points and the velocity now take the solution.
    const Loads   loads   = loads_of(lambda);
    const Motions motions = new_motions();
    for (unsigned int s = 0; s < spheres.size(); ++s)
      {
        spheres[s].load   = loads[s];
        spheres[s].motion = motions[s];
      }

    i = 0;
    for (auto &particle : points)
      {
        auto point = MultiplierPoint::of(particle);
        for (unsigned int c = 0; c < 3; ++c)
          point.multiplier[c] = lambda.local_element(i++);
        particle.set_properties(point.properties());
      }

    velocity = disturbance;
    velocity_space.complete(velocity);
    for (const auto &[dof, node] : owned_nodes)
      for (unsigned int c = 0; c < 3; ++c)
        velocity(node.velocity_dofs[c]) += prm.shear[c] * node.position;
    velocity.update_ghost_values();
  }

  // ## Step 3: advect the factor
  //
  // Any errors of transport leave C = A Aᵀ positive semidefinite, if it is the
  // factor A that is transported. We take Cholesky's factor.
  Matrix3
  cholesky_factor(const Matrix3 &C)
  {
    Matrix3 A;
    for (unsigned int i = 0; i < 3; ++i)
      for (unsigned int j = 0; j <= i; ++j)
        {
          const double rest = C[i][j] - A[i] * A[j];
          A[i][j]           = i == j ? std::sqrt(rest) : rest / A[j][j];
        }
    return A;
  }

  // Each entry φ of A obeys (33), φₜ + u·∇φ = 0. The paper solves that as a
  // wave equation along the streamlines. It takes the matrices of (u·∇φ, s) and
  // (u·∇φ, u·∇s), and the diagonal mass matrix.
  //
  // The second has terms that mix a derivative along a wall with one across it.
  // On the wall they vanish, as the normal velocity grows with the square of
  // the distance. The cells on one side would turn them into an error of order
  // h, so we leave them out of the wall's rows.
  void
  ViscoelasticParticleProblem::assemble_transport()
  {
    const Space &C = polymer_space;
    advection      = 0;
    wave           = 0;
    inverse_mass   = 0;

    FEValues<3> fe(C.dofs.get_fe(),
                   nodal_quadrature,
                   update_values | update_gradients | update_JxW_values);
    FEValues<3> velocity_fe(
      velocity_space.dofs.get_fe(), nodal_quadrature, update_values);
    const unsigned int   n = fe.dofs_per_cell;
    std::vector<Vector3> u(fe.n_quadrature_points);

    for (const auto &cell : C.owned_cells)
      {
        fe.reinit(cell);
        velocity_fe.reinit(velocity_space.cell_around(cell));
        velocity_fe[FEValuesExtractors::Vector(0)].get_function_values(velocity,
                                                                       u);

        FullMatrix<double> cell_advection(n, n), cell_wave(n, n);
        Vector<double>     cell_mass(n);
        for (const unsigned int i : fe.dof_indices())
          {
            const bool is_on_wall = wall_face(cell, i).has_value();
            for (const unsigned int q : fe.quadrature_point_indices())
              {
                const double  s      = fe.shape_value(i, q) * fe.JxW(q);
                const Vector3 grad_s = fe.shape_grad(i, q) * fe.JxW(q);
                Matrix3       uu     = outer_product(u[q], u[q]);
                if (is_on_wall)
                  uu[0][2] = uu[2][0] = uu[1][2] = uu[2][1] = 0;

                cell_mass(i) += s;
                for (const unsigned int j : fe.dof_indices())
                  {
                    cell_advection(i, j) += u[q] * fe.shape_grad(j, q) * s;
                    cell_wave(i, j) += grad_s * uu * fe.shape_grad(j, q);
                  }
              }
          }

        const std::vector<Index> nodes = C.indices(cell);
        C.constraints.distribute_local_to_global(
          cell_advection, nodes, advection);
        C.constraints.distribute_local_to_global(cell_wave, nodes, wave);
        C.constraints.distribute_local_to_global(
          cell_mass, nodes, inverse_mass);
      }
    advection.compress(VectorOperation::add);
    wave.compress(VectorOperation::add);
    inverse_mass.compress(VectorOperation::add);
    for (double &entry : inverse_mass)
      entry = entry > 0 ? 1 / entry : 0;
  }

  // The method is explicit, so the fluid must not cross a cell in one sub-step.
  // For an oblique flow, the speed that counts is the velocity's 2/3-norm. We
  // bound it in each plane of nodes, as the main program does, so that both
  // take the same number of sub-steps.
  double
  ViscoelasticParticleProblem::transport_speed() const
  {
    std::vector<double> bounds(3 * (2 * prm.n_pressure_cells[2] + 1));
    for (const auto &[dof, node] : owned_nodes)
      for (unsigned int c = 0; c < 3; ++c)
        {
          const long plane =
            std::lround((node.position[2] + prm.size[2] / 2) / prm.h);
          const double u     = velocity(node.velocity_dofs[c]),
                       shear = prm.shear[c] * node.position;
          double &bound      = bounds[3 * plane + c];
          bound = std::max(bound, std::abs(shear) + std::abs(u - shear));
        }
    Utilities::MPI::max(bounds, MPI_COMM_WORLD, bounds);

    double largest = 0;
    for (unsigned int i = 0; i < bounds.size(); i += 3)
      largest =
        std::max(largest,
                 std::pow(bounds[i], 2. / 3) + std::pow(bounds[i + 1], 2. / 3) +
                   std::pow(bounds[i + 2], 2. / 3));
    return std::pow(largest, 1.5);
  }

  // Now the step itself: factor C, and advect each entry of the factor.
  void
  ViscoelasticParticleProblem::advect_factor(const double dt)
  {
    const TimerOutput::Scope scope(timer, "3. Advect factor");
    assemble_transport();

    for (const auto &[dof, node] : owned_nodes)
      set_tensor(factor, dof, cholesky_factor(get_tensor(conformation, dof)));

    // A higher degree needs shorter sub-steps than its nodes' distance
    // suggests.
    const double courant_number = transport_speed() * dt * degree / prm.h;
    require(courant_number < 1e4, "The flow is too fast. Lower Time/Step.");
    const int    n_sub_steps = 1 + static_cast<int>(courant_number);
    const double k           = dt / n_sub_steps;

    // The leapfrog scheme is written for φ and its `rate` φₜ, which starts as
    // −u·∇φ. The rate lives at the half steps, so its first step is half as
    // long.
    Field rate(inverse_mass), change(inverse_mass);
    for (Field &phi : factor)
      {
        advection.vmult(rate, phi);
        rate.scale(inverse_mass);
        rate *= -1;
        for (int n = 0; n < n_sub_steps; ++n)
          {
            wave.vmult(change, phi);
            change.scale(inverse_mass);
            rate.add(n == 0 ? -k / 2 : -k, change);
            phi.add(k, rate);
          }
        polymer_space.complete(phi);
      }
  }

  // ## Step 4: stretch and relax
  //
  // This step needs ∇u at the nodes, where it jumps from cell to cell. As in
  // the paper's section 2.3, we take the mean over the cells around a node.
  // That is a projection with the diagonal mass matrix.
  TensorField
  ViscoelasticParticleProblem::recover_gradient() const
  {
    const Space            &C       = polymer_space;
    const FiniteElement<3> &element = C.dofs.get_fe();
    TensorField             mean;
    for (Field &entry : mean)
      C.initialize(entry);

    FEValues<3>          fe(velocity_space.dofs.get_fe(),
                   nodal_quadrature,
                   update_gradients | update_JxW_values);
    std::vector<Matrix3> grad_u(fe.n_quadrature_points);

    for (const auto &cell : velocity_space.owned_cells)
      {
        fe.reinit(cell);
        fe[FEValuesExtractors::Vector(0)].get_function_gradients(velocity,
                                                                 grad_u);
        const std::vector<Index> nodes = C.indices(cell);
        for (const unsigned int q : fe.quadrature_point_indices())
          for (unsigned int e = 0; e < mean.size(); ++e)
            C.constraints.distribute_local_to_global(
              nodes[q], grad_u[q][e / 3][e % 3] * fe.JxW(q), mean[e]);
      }
    for (Field &entry : mean)
      {
        entry.compress(VectorOperation::add);
        entry.scale(inverse_mass);
        C.complete(entry);
      }

    // On a wall that mean is one-sided, and so less accurate. The paper
    // extrapolates linearly from the next two nodes instead. The second of them
    // may belong to the next cell.
    const auto mean_at = [&](const Space::Cell &cell, const Point<3> &x) {
      const Point<3> in_cell = cell->real_to_unit_cell_affine_approximation(x);
      Matrix3        value;
      unsigned int   j = 0;
      for (const Index dof : C.indices(cell))
        value += element.shape_value(j++, in_cell) * get_tensor(mean, dof);
      return value;
    };

    TensorField gradient = mean;
    for (const auto &cell : C.owned_cells)
      for (unsigned int i = 0; i < element.n_dofs_per_cell(); ++i)
        if (const auto face = wall_face(cell, i);
            face && C.owned.is_element(C.indices(cell)[i]))
          {
            const Index       dof = C.indices(cell)[i];
            const Point<3>    x   = owned_nodes.at(dof).position;
            const Vector3     inward({0, 0, -std::copysign(prm.h, x[2])});
            const Space::Cell next =
              cell->neighbor(GeometryInfo<3>::opposite_face[*face]);
            set_tensor(gradient,
                       dof,
                       2 * mean_at(cell, x + inward) -
                         mean_at(degree > 1 ? cell : next, x + 2 * inward));
          }
    return gradient;
  }

  // With the nodal quadrature, (34) is a 3 by 3 system at each node. Then (35)
  // rebuilds C, and puts the polymer inside the spheres at rest.
  void
  ViscoelasticParticleProblem::stretch_and_relax(const double dt)
  {
    const TimerOutput::Scope scope(timer, "4. Stretch and relax");
    const TensorField        gradient = recover_gradient();
    const double             x        = dt / prm.relaxation_time;

    bool is_sound = true;
    max_trace     = 0;
    for (const auto &[dof, node] : owned_nodes)
      {
        const Matrix3 grad_u = get_tensor(gradient, dof);

        const Matrix3 system = (1 + x / 2) * identity - dt * grad_u;
        const Matrix3 A      = invert(system) * get_tensor(factor, dof);
        Matrix3       C      = A * transpose(A) + x * identity;

        is_sound =
          is_sound && determinant(system) > 0 && std::isfinite(trace(C));
        for (const Sphere &sphere : spheres)
          if (prm.wrap(node.position - sphere.center).norm() <=
              sphere.radius + 1e-9 * prm.h)
            C = identity;
        set_tensor(conformation, dof, C);
        max_trace = std::max(max_trace, trace(C));
      }
    require(is_sound, "The conformation has blown up. Lower Time/Step.");

    for (Field &entry : conformation)
      entry.update_ghost_values();

    // The next flow will see this stress explicitly. Over a step, the polymer
    // resists like a viscosity: the modulus, times dt, times the largest
    // eigenvalue of C. If that passes the solvent's, the flow overshoots.
    max_trace = Utilities::MPI::max(max_trace, MPI_COMM_WORLD);
    if (prm.modulus * dt * (max_trace - 2) > prm.solvent_viscosity &&
        !std::exchange(has_warned, true) && out.is_active())
      std::cerr << "Warning: the polymer's stress may be unstable. Lower "
                   "Time/Step.\n";
  }

  // ## Output
  //
  // The table has the columns of the main program's. The last six are the
  // *stresslet*, the symmetric and traceless part of the load's first moment.
  void
  ViscoelasticParticleProblem::write_spheres(const double time)
  {
    const std::string file = prm.directory + "/spheres.csv";
    if (time == 0 && out.is_active())
      {
        table.open(file);
        table << "time,sphere,x,y,z,vx,vy,vz,wx,wy,wz,qw,qx,qy,qz,fx,fy,fz,"
                 "tx,ty,tz,sxx,sxy,sxz,syy,syz,szz\n"
              << std::setprecision(17);
      }

    const auto write = [&](const Vector3 &vector) {
      table << ',' << vector[0] << ',' << vector[1] << ',' << vector[2];
    };
    for (unsigned int s = 0; s < spheres.size() && out.is_active(); ++s)
      {
        const Sphere &sphere = spheres[s];
        table << time << ',' << s;
        write(sphere.center);
        write(sphere.motion.velocity);
        write(sphere.motion.angular_velocity);
        table << ',' << sphere.q0;
        write(sphere.q);
        write(sphere.load.force);
        write(sphere.load.torque);
        const auto stresslet = deviator(symmetrize(sphere.load.first_moment));
        for (unsigned int i = 0; i < 3; ++i)
          for (unsigned int j = i; j < 3; ++j)
            table << ',' << stresslet[i][j];
        table << '\n';
      }
    require(!out.is_active() || table.flush(), "Cannot write " + file);

    out << "t = " << std::left << std::setw(10) << time << std::right
        << std::setw(5) << n_iterations << " iterations, largest tr C "
        << max_trace << std::endl;
  }

  // There are three series of files for ParaView: one for each mesh, and one
  // for the points.
  void
  ViscoelasticParticleProblem::write_fields(const double time)
  {
    const double interval = prm.field_interval.value_or(0);
    const auto   count    = [&](const double t) {
      return std::floor(t / interval + 1e-6);
    };
    const bool is_due =
      interval > 0 &&
      (time == 0 || count(time) > count(series["fields"].back().first));
    if (!prm.field_interval || !(is_due || time == prm.end_time))
      return;

    const TimerOutput::Scope scope(timer, "Write fields");
    const auto write = [&](const std::string &name, const auto &data_out) {
      auto &files = series[name];
      files.emplace_back(
        time,
        data_out.write_vtu_with_pvtu_record(
          prm.directory + "/", name, files.size(), MPI_COMM_WORLD, 4));
      if (out.is_active())
        {
          std::ofstream record(prm.directory + "/" + name + ".pvd");
          DataOutBase::write_pvd_record(record, files);
        }
    };
    const std::vector as_vector(
      3, DataComponentInterpretation::component_is_part_of_vector);

    DataOut<3> fields;
    fields.add_data_vector(velocity_space.dofs,
                           velocity,
                           std::vector<std::string>(3, "velocity"),
                           as_vector);
    for (unsigned int i = 0; i < 3; ++i)
      for (unsigned int j = i; j < 3; ++j)
        fields.add_data_vector(polymer_space.dofs,
                               conformation[3 * i + j],
                               std::string("C_") + "xyz"[i] + "xyz"[j]);
    fields.build_patches(degree);
    write("fields", fields);

    // The pressure is only known up to a constant. We give it the mean zero.
    Field p = multipliers.block(0);
    p.add(-(pressure_mass * p) / pressure_mass.l1_norm());
    pressure_space.complete(p);
    DataOut<3> pressure;
    pressure.add_data_vector(pressure_space.dofs, p, "pressure");
    pressure.build_patches();
    write("pressure", pressure);

    std::vector<std::string> names = {"sphere", "is_node"};
    names.resize(5, "arm");
    names.resize(8, "multiplier");
    std::vector kinds(2, DataComponentInterpretation::component_is_scalar);
    kinds.resize(8, as_vector[0]);
    Particles::DataOut<3> particles;
    particles.build_patches(points, names, kinds);
    write("points", particles);
  }

  // The results of an earlier run of this program are overwritten. Those of the
  // main program, which leaves a `summary.json`, are not.
  void
  make_directory(const std::string &directory)
  {
    std::error_code error;
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::filesystem::create_directories(directory, error);
    require(!error, "Output/Directory: cannot make \"" + directory + "\".");
    require(!std::filesystem::exists(directory + "/summary.json", error),
            "Output/Directory: " + directory +
              " holds results of the main program. Choose another.");
  }
} // namespace Tutorial

// ## The main function
//
// The exit status is 2 for a fault in the input, and 1 for a run that fails.
// All ranks throw a `Failure` together. Any other exception may have struck one
// rank alone, which must then stop the others.
int
main(int argc, char **argv)
{
  using namespace Tutorial;
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  int status_of_failure = 2;
  try
    {
      require(argc == 2 && argv[1][0] != '-',
              "Usage: oldroyd_spheres_tutorial FILE.prm");
      const Parameters parameters(argv[1]);
      make_directory(parameters.directory);

      status_of_failure = 1;
      ViscoelasticParticleProblem(parameters).run();
      return 0;
    }
  catch (const Failure &failure)
    {
      if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
        std::cerr << failure.what() << std::endl;
      return status_of_failure;
    }
  catch (const std::exception &error)
    {
      std::cerr << error.what() << std::endl;
      return MPI_Abort(MPI_COMM_WORLD, 1);
    }
}
