#include <oldroyd_spheres/problem/saved_state.h>
#include <oldroyd_spheres/problem/stored_film.h>

#include <boost/archive/text_iarchive.hpp>
#include <boost/archive/text_oarchive.hpp>

#include <algorithm>
#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * Writes or reads the state as a flat list of numbers. Boost's layouts of
     * classes may change between its releases, so it sees only numbers and
     * strings.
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

      void
      item(std::map<std::string, std::string> &texts)
      {
        std::vector<std::pair<std::string, std::string>> list(texts.begin(),
                                                              texts.end());
        std::uint64_t                                    size = list.size();
        item(size);
        list.resize(size);
        for (auto &[key, text] : list)
          archive &key &text;
        texts = {list.begin(), list.end()};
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
                c.modes[0].load,
                c.opening_rate,
                c.earlier_opening_rate,
                c.is_new);
        c.earlier = {c.normal, c.gap};
      }

      void
      item(Symmetric &C)
      {
        (*this)(C.xx, C.yy, C.zz, C.xy, C.xz, C.yz);
      }

      void
      item(FilmMemory &film)
      {
        (*this)(film.displacement, film.mean_squares, film.hardening);
      }

      void
      item(StoredFilm &film)
      {
        std::array<double, 8> radii_and_linear_load = {};
        (*this)(static_cast<NearPair &>(film),
                film.tangent,
                film.film_gap,
                radii_and_linear_load,
                film.conformations);
      }

      void
      item(InnerFluid &f)
      {
        (*this)(f.found, f.earlier_found, f.expected, f.earlier_expected);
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
                s.contacts.pairs,
                s.earlier_velocities,
                s.drift,
                s.earlier_drift,
                s.contacts.wall_force);

        Coupling::History &history = s.multipliers;
        (*this)(history.interior_nodes,
                history.multipliers,
                history.earlier_multipliers);

        if (format >= 4)
          contacts_of(s);
        else if (format >= 2)
          films_of(s);

        if (format >= 3 && s.has_inertia)
          (*this)(s.inner_fluid, s.walls, s.earlier_walls);
        if (format >= 4)
          (*this)(s.peaks.rate,
                  s.peaks.drive,
                  s.step_reduction.factor,
                  s.step_reduction.until,
                  s.warnings);
      }

      /** What a contact has beyond that of format 1. */
      void
      contacts_of(SavedState &s)
      {
        (*this)(s.n_modes, s.contacts.contact_moment, s.contacts.has_impact);
        for (Contact &c : s.contacts.pairs)
          {
            (*this)(c.force, c.blocked_distance);
            for (unsigned int m = 1; m < s.n_modes; ++m)
              item(c.modes.at(m).load);
            for (unsigned int m = 0; m < s.n_modes; ++m)
              item(c.modes.at(m).film);
          }
      }

      /** The same in formats 2 and 3, which are only read. */
      void
      films_of(SavedState &s)
      {
        std::vector<Contact>   &pairs = s.contacts.pairs;
        std::vector<StoredFilm> films;
        item(films);

        // The loads that a pair had from its film follow from the film itself.
        std::array<double, 13> loads     = {};
        double                 hardening = 0;
        for (std::size_t n = 0; n < pairs.size(); ++n)
          item(loads);
        if (format == 3)
          {
            item(s.n_modes);
            for (StoredFilm &film : films)
              item(film.mode);
            for (Contact &c : pairs)
              for (unsigned int m = 1; m < s.n_modes; ++m)
                (*this)(c.modes.at(m).load, hardening);
          }

        for (const StoredFilm &film : films)
          std::lower_bound(pairs.begin(), pairs.end(), film)
            ->modes.at(film.mode)
            .film = film.memory();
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
