#include <oldroyd_spheres/problem/saved_state.h>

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
                c.polymer_loads[0],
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
        FilmShape    &shape   = entry.film.shape;
        std::uint64_t n_nodes = FilmMesh::n_nodes;
        (*this)(static_cast<NearPair &>(entry),
                entry.tangent,
                shape.gap,
                shape.reduced_radius,
                shape.second_radius,
                entry.film.linear_load,
                n_nodes,
                entry.film.conformation);
      }

      void
      item(InnerFluid &f)
      {
        (*this)(f.found, f.earlier_found, f.forecast, f.earlier_forecast);
      }

      void
      item(UndisturbedFlow &walls)
      {
        (*this)(walls.shear_rate,
                walls.pressure_gradient,
                walls.viscosity,
                walls.height,
                walls.mean_velocity,
                walls.lag);
      }

      void
      item(SavedState &s)
      {
        Clock::State &clock = s.clock;
        (*this)(clock.time,
                clock.strain,
                clock.n_steps,
                clock.last_step,
                clock.epoch,
                clock.peak_shear_rate,
                clock.peak_pressure_gradient);

        (*this)(s.spheres,
                s.contacts,
                s.earlier_velocities,
                s.drift,
                s.earlier_drift,
                s.wall_force);

        Coupling::History &history = s.multipliers;
        (*this)(history.interior_nodes,
                history.multipliers,
                history.earlier_multipliers);

        if (format < 2)
          return;
        item(s.films);
        for (Contact &c : s.contacts)
          (*this)(c.film.excess, c.film.hardening[0], c.film.expected_motion);
        if (format < 3)
          return;

        item(s.n_modes);
        for (Films::Entry &entry : s.films)
          item(entry.mode);
        for (Contact &c : s.contacts)
          for (unsigned int m = 1; m < s.n_modes; ++m)
            (*this)(c.polymer_loads.at(m), c.film.hardening.at(m));
        if (s.has_inertia)
          (*this)(s.inner_fluid, s.walls, s.earlier_walls);
      }

      Archive      &archive;
      std::uint64_t format = Checkpoint::newest_format;
    };

    constexpr auto archive_flags = boost::archive::no_header;
  } // namespace


  std::string
  SavedState::text()
  {
    std::ostringstream stream;
    {
      boost::archive::text_oarchive archive(stream, archive_flags);
      Transfer<boost::archive::text_oarchive>{archive}(*this);
    }
    return stream.str();
  }


  void
  SavedState::read(const Checkpoint &checkpoint)
  {
    std::istringstream            stream(checkpoint.state);
    boost::archive::text_iarchive archive(stream, archive_flags);
    Transfer<boost::archive::text_iarchive>{archive, checkpoint.format}(*this);
  }
} // namespace OldroydSpheres::internal
