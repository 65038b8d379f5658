#include <oldroyd_spheres/base/agreement.h>
#include <oldroyd_spheres/problem/size.h>
#include <oldroyd_spheres/problem/state.h>

#include <boost/archive/text_iarchive.hpp>
#include <boost/archive/text_oarchive.hpp>

#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * Writes or reads the state as a flat list of numbers. Boost's layouts of
     * classes may change between its releases, so it sees numbers only.
     */
    template <typename Archive>
    struct Transfer
    {
      template <typename... Values>
      void
      operator()(Values &...values)
      {
        (item(values), ...);
      }

      template <typename Number,
                typename = std::enable_if_t<std::is_arithmetic_v<Number>>>
      void
      item(Number &number)
      {
        archive &number;
      }

      template <int rank, int dim>
      void
      item(dealii::Tensor<rank, dim> &tensor)
      {
        for (int i = 0; i < dim; ++i)
          item(tensor[i]);
      }

      template <typename Value, std::size_t n>
      void
      item(std::array<Value, n> &values)
      {
        for (Value &value : values)
          item(value);
      }

      template <typename Value>
      void
      item(std::vector<Value> &values)
      {
        std::uint64_t size = values.size();
        item(size);
        values.resize(size);
        for (Value &value : values)
          item(value);
      }

      void
      item(Sphere &s)
      {
        (*this)(s.center,
                s.velocity,
                s.angular_velocity,
                s.orientation,
                s.force,
                s.torque,
                s.stresslet);
      }

      void
      item(NearPair &pair)
      {
        (*this)(pair.first, pair.second, pair.image, pair.normal, pair.gap);
      }

      void
      item(Contact &c)
      {
        (*this)(static_cast<NearPair &>(c),
                c.viscous_load,
                c.polymer_load,
                c.opening_rate,
                c.earlier_opening_rate,
                c.is_new);
      }

      void
      item(Symmetric &C)
      {
        (*this)(C.xx, C.yy, C.zz, C.xy, C.xz, C.yz);
      }

      void
      item(Films::Entry &entry)
      {
        FilmShape &shape = entry.film.shape;
        (*this)(entry.pair,
                entry.tangent,
                shape.gap,
                shape.reduced_radius,
                shape.second_radius,
                entry.film.linear_load,
                entry.film.conformation);
      }

      void
      item(State &state)
      {
        Clock::State &clock = state.clock.state;
        (*this)(clock.time,
                clock.strain,
                clock.n_steps,
                clock.last_step,
                clock.epoch,
                clock.peak_shear_rate,
                clock.peak_pressure_gradient);

        Suspension::State &s = state.suspension.state;
        (*this)(s.spheres,
                s.contacts,
                s.earlier_velocities,
                s.drift,
                s.earlier_drift,
                s.wall_force);

        Coupling::History &history = state.coupling.history;
        (*this)(history.interior_nodes,
                history.multipliers,
                history.earlier_multipliers);

        if (format < 2)
          return;
        item(state.films.entries);
        for (Contact &c : s.contacts)
          (*this)(c.film.excess, c.film.hardening, c.film.expected_motion);
      }

      Archive      &archive;
      std::uint64_t format = Checkpoint::newest_format;
    };

    constexpr auto archive_flags = boost::archive::no_header;

    NodalFields
    view_of(State &state, TensorField &factor)
    {
      const Lattice &lattice = state.discretization.lattice;

      NodalFields view;
      view.n_global_nodes = lattice.n_nodes();
      for (const Segment &segment : state.discretization.nodes.owned_segments())
        view.segments.push_back({lattice.ordinal(segment.first),
                                 segment.offset,
                                 std::size_t(segment.length)});

      // Without a polymer, the next step needs no field at all.
      const auto add = [&](auto &field) {
        for (ScalarField &component : field)
          view.values.push_back(component.begin());
      };
      if (state.polymer)
        {
          add(factor);
          add(state.flow.current.field);
          add(state.flow.earlier.field);
        }
      return view;
    }
  } // namespace


  State::State(const Input                       &input,
               std::unique_ptr<ConstitutiveModel> model,
               MPI_Comm                           communicator)
    : parameters(input.parameters)
    , discretization(lattice_of(parameters.domain), communicator)
    , clock(input)
    , coupling(parameters, discretization)
    , suspension(parameters, coupling.rule->grid_resistance())
    , flow(parameters, discretization)
    , films(parameters, model.get())
  {
    if (model)
      polymer.emplace(parameters, discretization, std::move(model));
  }


  void
  State::agree_on_centers()
  {
    std::vector<Sphere> &spheres = suspension.state.spheres;
    std::vector<Vector3> centers(spheres.size());
    for (unsigned int s = 0; s < spheres.size(); ++s)
      centers[s] = spheres[s].center;
    follow_first_rank(
      centers.data(), centers.size(), discretization.communicator);
    for (unsigned int s = 0; s < spheres.size(); ++s)
      spheres[s].center = centers[s];
  }


  std::string
  State::save()
  {
    std::ostringstream stream;
    {
      boost::archive::text_oarchive archive(stream, archive_flags);
      Transfer<boost::archive::text_oarchive>{archive}(*this);
    }
    return stream.str();
  }


  void
  State::save_fields(const FieldVisitor &write)
  {
    TensorField factor = polymer ? polymer->factor_on_mesh() : TensorField();
    write(view_of(*this, factor));
  }


  void
  State::load(const Checkpoint &checkpoint, const FieldVisitor &read)
  {
    TensorField factor;
    if (polymer)
      discretization.nodes.initialize(factor);
    read(view_of(*this, factor));

    std::istringstream            stream(checkpoint.state);
    boost::archive::text_iarchive archive(stream, archive_flags);
    Transfer<boost::archive::text_iarchive>{archive, checkpoint.format}(*this);

    flow.current.update();
    flow.earlier.update();
    if (polymer)
      polymer->load(factor);
  }
} // namespace OldroydSpheres::internal
