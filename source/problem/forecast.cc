#include <oldroyd_spheres/base/memory.h>
#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/parameters/geometry.h>
#include <oldroyd_spheres/polymer/path_stretching.h>
#include <oldroyd_spheres/problem/forecast.h>
#include <oldroyd_spheres/problem/size.h>
#include <oldroyd_spheres/problem/step_control.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** With two digits, and in full unless it is huge. */
    std::string
    roughly(const double number)
    {
      if (number >= 1e9)
        return sentence(std::setprecision(2), number);
      const double unit =
        std::pow(10, std::max(0., std::floor(std::log10(number)) - 1));
      return std::to_string(std::llround(std::round(number / unit) * unit));
    }

    std::string
    rough_duration(const double seconds)
    {
      if (seconds < 100)
        return roughly(std::max(seconds, 1.)) + " s";
      if (seconds < 2 * 3600)
        return roughly(seconds / 60) + " minutes";
      return seconds < 2 * 86400 ? roughly(seconds / 3600) + " hours" :
                                   roughly(seconds / 86400) + " days";
    }

    /** A mode's conformation after a @p time of simple shear at this @p rate.
     */
    Symmetric
    sheared(const Symmetric &before,
            const Mode      &mode,
            const double     rate,
            const double     time)
    {
      BatchGradients gradient = {};
      BatchTensors   storage;
      const Tensors  C  = storage;
      gradient[0][2][0] = rate;
      C.set(0, before);

      const PathStretching stretching(*mode.model, mode.relaxation_time, time);
      stretching.depart(gradient, C, 1);
      stretching.arrive(gradient, C, 1);
      return C[0];
    }

    /** The root of the mean square over the channel, with a sign. */
    double
    mean_rate(const Parameters &parameters,
              const Forcing    &forcing,
              const double      time)
    {
      const UndisturbedFlow flow = undisturbed_flow(parameters, time);
      const double          pumped =
        flow.pressure_gradient * forcing.rate_per_gradient / std::sqrt(3.);
      return std::copysign(std::hypot(flow.shear_rate, pumped),
                           std::abs(pumped) > std::abs(flow.shear_rate) ?
                             pumped :
                             flow.shear_rate);
    }
  } // namespace


  Forecast::Forecast(const Input &input, const Modes &modes)
    : parameters(input.parameters)
    , forcing(input)
  {
    const double end    = parameters.time.end;
    const double volume = channel_of(parameters.domain).volume();
    for (const Parameters::Sphere &body : parameters.spheres)
      volume_fraction += shape_of(body).volume() / volume;

    const double size = expected_step(parameters, forcing);
    n_flow_steps      = end > 0 ? std::ceil(end / size - Clock::slack) : 0;
    if (!modes.empty())
      follow_polymer(modes, size);

    // Steps start short, and a crowd's gaps shorten them further.
    constexpr double start_up = 30, crowding = 3;
    if (!parameters.time.step && end > 0)
      n_flow_steps = start_up + n_flow_steps * (1 + crowding * volume_fraction);
  }


  void
  Forecast::follow_polymer(const Modes &modes, const double step_size)
  {
    // The rest of a long run is taken to be like its start.
    constexpr double most_steps = 5000;

    // In relaxation times, and for a steady start.
    constexpr int forgotten = 30, steps_per_time = 20;

    // Of the stress beside a body, over the mean.
    const double peak = parameters.spheres.empty() ? 1 : 4;

    std::vector<Symmetric> C(modes.size(), identity);
    for (unsigned int m = 0; m < modes.size() && parameters.fluid.starts_steady;
         ++m)
      for (int n = 0; n < forgotten * steps_per_time; ++n)
        C[m] = sheared(C[m],
                       modes[m],
                       mean_rate(parameters, forcing, 0),
                       modes[m].relaxation_time / steps_per_time);

    const Parameters::Fluid &fluid = parameters.fluid;
    const std::set<double>   radii = radii_in_cells(parameters);
    const int    n_followed        = int(std::min(n_flow_steps, most_steps));
    const double size     = parameters.time.end / std::max(n_flow_steps, 1.);
    double       n_needed = 0;
    for (int n = 0; n < n_followed; ++n)
      {
        const double rate = mean_rate(parameters, forcing, (n + 0.5) * size);
        double       viscosity_over_step = 0;
        for (unsigned int m = 0; m < modes.size(); ++m)
          {
            C[m] =
              sheared(C[m], modes[m], std::isfinite(rate) ? rate : 0, size);
            const double stress = trace(modes[m].stress_of(C[m]));
            highest_wi =
              std::max(highest_wi, std::sqrt(stress / modes[m].modulus() / 2));
            viscosity_over_step +=
              peak * stress * std::min(step_size, modes[m].relaxation_time);
          }
        if (!unresolved_from && !radii.empty() &&
            *radii.begin() < 2 * highest_wi)
          unresolved_from = (n + 1) * size;

        // See Polymer::stress_limit().
        n_needed +=
          std::max(1.,
                   viscosity_over_step /
                     (3 * fluid.solvent_viscosity + fluid.viscosity / 4));
      }
    if (!parameters.time.step && n_followed > 0)
      n_flow_steps *= n_needed / n_followed;
  }


  double
  Forecast::n_snapshots() const
  {
    const std::optional<double> &interval = parameters.output.field_interval;
    if (interval.value_or(0) == 0)
      return interval ? 1 : 0;

    // An automatic step ends wherever fields are due.
    const double n_due = std::ceil(parameters.time.end / interval.value_or(0));
    return 1 + (parameters.time.step ? std::min(n_due, n_flow_steps) : n_due);
  }


  double
  Forecast::n_steps() const
  {
    return std::max(n_flow_steps, n_snapshots() - 1);
  }


  double
  Forecast::seconds_per_step() const
  {
    // For each node, in nanoseconds on one core of doc/results/benchmark.md.
    constexpr double flow = 70, first_mode = 190, further_mode = 80,
                     inertia = 50, immersed_walls = 130, all_solid = 3000,
                     uzawa = 40000, viscosity_law = 2000;

    const double n_modes = parameters.fluid.modes.size();
    const double per_node =
      flow + (n_modes > 0 ? first_mode + (n_modes - 1) * further_mode : 0) +
      (parameters.fluid.has_inertia ? inertia : 0) +
      (channel_of(parameters.domain).has_immersed_walls() ? immersed_walls :
                                                            0) +
      volume_fraction * all_solid +
      (parameters.fluid.viscosity_law ? viscosity_law : 0) +
      (parameters.method.solver == Parameters::Method::Solver::uzawa ? uzawa :
                                                                       0);
    return 1e-9 * per_node * double(lattice_of(parameters.domain).n_nodes());
  }


  double
  Forecast::bytes_written() const
  {
    // In bytes. Fields are compressed, and so take less if they are uniform.
    constexpr double flow_row = 210, body_row = 570, body_surface = 8000,
                     flow_at_node = 37, first_mode_at_node = 67,
                     further_mode_at_node = 45;

    const Parameters::Output &output  = parameters.output;
    const double              n_nodes = lattice_of(parameters.domain).n_nodes();
    const double              n_modes = parameters.fluid.modes.size();
    const double              n_bodies = parameters.spheres.size();
    const double              n_rows =
      output.table_interval > 0 ?
                     std::min(n_steps(),
                 parameters.time.end / output.table_interval + n_snapshots()) :
                     n_steps();

    const double snapshot =
      n_bodies * body_surface +
      n_nodes * (flow_at_node +
                 (n_modes > 0 ?
                    first_mode_at_node + (n_modes - 1) * further_mode_at_node :
                    0));

    // Any fluid with a memory keeps two velocities beside its own fields. A
    // long run keeps an older checkpoint too.
    const double n_own = parameters.fluid.viscosity_law ? 12 : 6 * n_modes;
    const double checkpoint =
      sizeof(double) * n_nodes *
      (n_own > 0 || parameters.fluid.has_inertia ? 6 + n_own : 0);
    const bool keeps_two =
      output.checkpoint_interval > 0 &&
      n_steps() * seconds_per_step() > output.checkpoint_interval;
    return n_steps() * flow_row + n_rows * n_bodies * body_row +
           n_snapshots() * snapshot + (keeps_two ? 2 : 1) * checkpoint;
  }


  std::string
  Forecast::describe(const unsigned int n_ranks) const
  {
    constexpr double gigabyte = 1 << 30;
    const double     bytes    = std::max(bytes_written(), gigabyte / 1024);
    return "Expect:  about " + roughly(n_steps()) + " steps, " +
           rough_duration(n_steps() * seconds_per_step() / n_ranks) + " and " +
           (bytes < 1e6 * gigabyte ? format_bytes(bytes) :
                                     roughly(bytes / gigabyte) + " GB") +
           " of files" +
           (n_snapshots() > 1 ?
              ", with " + roughly(n_snapshots()) + " snapshots\n" :
              "\n");
  }


  std::string
  Forecast::output_warning() const
  {
    // A few hundred snapshots may be meant for a film.
    constexpr double many = 1000;
    if (n_snapshots() < std::max(many, n_flow_steps))
      return "";
    return "Output/Field interval is shorter than the steps that the flow "
           "needs. So the run writes the fields after each of " +
           roughly(n_steps()) + " steps. Raise it.";
  }


  std::string
  Forecast::stress_warning() const
  {
    if (!unresolved_from)
      return "";
    return sentence(
      "From about t = ",
      *unresolved_from,
      ", the grid no longer resolves the polymer's stress: its layers around a "
      "sphere, of about a/Wi, are under two cells thick. The stress will reach "
      "that of Wi = ",
      highest_wi,
      ". ",
      finer_grid(parameters,
                 2 * highest_wi / *radii_in_cells(parameters).begin()),
      " Or lower Fluid/Relaxation time.");
  }
} // namespace OldroydSpheres::internal
