#include <oldroyd_spheres/problem/earlier_formats.h>
#include <oldroyd_spheres/problem/state.h>

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  FilmMemory
  StoredFilm::memory() const
  {
    // The nodes are 16 x 16 columns, with Gauss's four points c across the
    // gap. The four central columns lie at X, Y = +-sinh(0.21) widths.
    const dealii::QGauss<1> gauss(4);
    const double X = std::sinh(0.21), thickness = (1 + 2 * X * X) * film_gap;

    // There the strain is (S_sliding - 12 c bulge S_rolling) / thickness.
    const double bulge = 0.2 - 0.8 * X * X * film_gap / thickness;

    Vector3 sliding, rolling;
    double  stretch = 0, strain_square = 0;
    for (const int i : {7, 8})
      for (const int j : {7, 8})
        for (int k = 0; k < 4; ++k)
          {
            const auto [xx, yy, zz, xy, xz, yz] =
              conformations.at((16 * i + j) * 4 + k);
            const double  weight = gauss.weight(k) / 4;
            const Vector3 strain =
              (xz * tangent + yz * cross_product_3d(normal, tangent)) / zz;
            sliding += weight * thickness * strain;
            rolling -=
              weight * thickness * (gauss.point(k)[0] - 0.5) / bulge * strain;
            stretch += weight * (xx + yy - 2) / zz;
            strain_square += weight * strain.norm_square();
          }

    // N is S^2 after a sudden strain, and twice that in steady shear.
    const double ratio =
      strain_square > 0 ? std::clamp(stretch / strain_square, 1., 2.) : 1;
    const Matrix3 axes = film_axes(normal);
    return {join(axes * sliding, axes * rolling),
            ratio * Vector3({sliding.norm_square(), rolling.norm_square(), 0})};
  }


  namespace
  {
    /** These formats interleave the parts: see doc/formats/checkpoint.md. */
    struct EarlierState
    {
      EarlierState(const Checkpoint &checkpoint, const Parameters &parameters)
        : in(checkpoint.state)
        , bodies(bodies_at_start(parameters))
      {
        read_format_1();
        if (checkpoint.format == 4)
          read_contacts();
        else if (checkpoint.format >= 2)
          read_films(/* has_modes = */ checkpoint.format == 3);
        contacts.n_modes = parameters.fluid.modes.size();

        if (checkpoint.format >= 3 && parameters.fluid.has_inertia)
          {
            read_for_bodies(&Body::inner_fluid);
            in(walls);
          }
        if (checkpoint.format == 4)
          in(health);
      }

      std::size_t
      read_count()
      {
        std::size_t count = 0;
        in(count);
        return count;
      }

      template <typename Value>
      void
      read_for_bodies(Value Body::*const member)
      {
        bodies.resize(read_count());
        for (Body &body : bodies)
          in(body.*member);
      }

      void
      read_format_1()
      {
        in(clock);
        bodies.resize(read_count());
        for (Body &b : bodies)
          in(b.center, b.velocity, b.orientation, b.load, b.stresslet);

        contacts.pairs.resize(read_count());
        for (Contact &c : contacts.pairs)
          in(static_cast<NearPair &>(c),
             c.viscous_load,
             c.modes[0].load,
             c.opening_rate,
             c.earlier_opening_rate,
             c.is_new);

        read_for_bodies(&Body::earlier_velocity);
        read_for_bodies(&Body::advection_velocity);
        read_for_bodies(&Body::earlier_advection_velocity);
        in(contacts.wall_force, multipliers);
      }

      /** Formats 2 and 3. A pair's loads from its film follow from the film. */
      void
      read_films(const bool has_modes)
      {
        std::vector<Contact>   &pairs = contacts.pairs;
        std::vector<StoredFilm> films;
        std::array<double, 13>  loads     = {};
        double                  hardening = 0;

        in(films);
        for (std::size_t n = 0; n < pairs.size(); ++n)
          in(loads);
        if (has_modes)
          {
            const std::size_t n_modes = read_count();
            for (StoredFilm &film : films)
              in(film.mode);
            for (Contact &c : pairs)
              for (unsigned int m = 1; m < n_modes; ++m)
                in(c.modes.at(m).load, hardening);
          }

        for (const StoredFilm &film : films)
          std::lower_bound(pairs.begin(), pairs.end(), film)
            ->modes.at(film.mode)
            .film = film.memory();
      }

      /** Format 4. */
      void
      read_contacts()
      {
        const std::size_t n_modes = read_count();
        in(contacts.contact_moment, contacts.has_impact);
        for (Contact &c : contacts.pairs)
          {
            in(c.force, c.blocked_distance);
            for (unsigned int m = 1; m < n_modes; ++m)
              in(c.modes.at(m).load);
            for (unsigned int m = 0; m < n_modes; ++m)
              in(c.modes.at(m).film);
          }
      }

      Archive                        in;
      Clock::State                   clock;
      std::vector<Body>              bodies;
      Contacts::State                contacts;
      Coupling::History              multipliers;
      std::array<UndisturbedFlow, 2> walls;
      HealthState                    health;
    };
  } // namespace


  std::string
  state_in_newest_format(const Checkpoint &checkpoint,
                         const Parameters &parameters)
  {
    if (checkpoint.format == Checkpoint::newest_format)
      return checkpoint.state;

    std::string text = checkpoint.state;
    if (checkpoint.format < 5)
      {
        EarlierState s(checkpoint, parameters);
        Archive      out;
        out(s.clock, s.bodies, s.contacts, s.multipliers, s.walls, s.health);
        text = out.text();
      }

    // Format 6 adds to the end.
    Clock::State clock;
    Archive      in(text), added;
    in(clock);
    const double rate = parameters.flow.shear_rate(clock.time);
    Steering     steering{rate, rate, std::abs(clock.strain)};
    added(steering);
    return text + added.text();
  }
} // namespace OldroydSpheres::internal
