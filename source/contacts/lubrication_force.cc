#include <oldroyd_spheres/contacts/grid_share.h>
#include <oldroyd_spheres/contacts/lubrication_force.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /**
     * The least rotation that takes one unit vector to another, and then one by
     * an @p angle about that. Both are by Rodrigues' formula.
     */
    Matrix3
    turn_of(const Vector3 &from, const Vector3 &to, const double angle)
    {
      const Matrix3 K = cross_matrix(cross_product_3d(from, to));
      const Matrix3 N = cross_matrix(to);
      return (unit_matrix() + std::sin(angle) * N +
              (1 - std::cos(angle)) * N * N) *
             (unit_matrix() + K + K * K / (1 + from * to));
    }

    Vector6
    turned(const Matrix3 &turn, const Vector6 &v)
    {
      return join(turn * linear_part(v), turn * angular_part(v));
    }

    /**
     * The polymer must remember no more squeezing than the gap has undergone. A
     * speed at the start of a step may stand for far more, if it ends at once,
     * as in bodies that start in touch. In a step that follows the gap, the
     * Newtonian load 6 pi R^2 d ln(gap) / dt stays well below this.
     */
    double
    largest_squeezing_load(const Film &film, const double step_size)
    {
      constexpr double slight = 0.1;
      const double     strain =
        2 * std::abs(std::log(film.gap / film.earlier_gap)) + slight;
      return 6 * pi * film.reduced_radius * film.reduced_radius * strain /
             step_size;
    }

    /** Weights for each motion, applied so that the matrix stays symmetric. */
    Matrix6
    weighted(Matrix6 matrix, Vector6 weights)
    {
      for (unsigned int i = 0; i < 6; ++i)
        weights[i] = std::sqrt(weights[i]);
      for (unsigned int i = 0; i < 6; ++i)
        matrix[i] = weights[i] * schur_product(matrix[i], weights);
      return matrix;
    }
  } // namespace


  LubricationForce::LubricationForce(const NearPair   &pair,
                                     const GapShape   &shape,
                                     const ContactLaw &law,
                                     const double      core,
                                     const Matrix3    &strain)
    : ambient_rate(std::sqrt(2.) * strain.norm())
    , axes(film_axes(pair.normal))
  {
    const Matrix6 D = shape.weights_over(core);
    newtonian       = D * law.resistance(pair.normal) * D;
    drive           = D * (D * law.drive(pair.normal, strain));

    // A blunt body counts as its core, so that this stays below the grid's own
    // resistance.
    excess =
      law.excess() * std::pow(std::min(1., shape.reduced_radius() / core), 2);
    excess_share = excess / (6 * pi * core * (1 + core / pair.gap));

    // The whole resistance to squeezing is 6 pi R^2 / gap.
    film.gap            = pair.gap;
    film.reduced_radius = shape.reduced_radius();
    film.share          = std::max(0., law.coefficients[ContactLaw::squeeze]) *
                 pair.gap / (6 * pi * core * core);

    // The point of contact travels over both bodies. Seen from it, the mean of
    // their velocities is (1/2 - R / a) v - R w x n, with a the second radius.
    const double R    = film.reduced_radius,
                 bias = 0.5 - R / shape.second_radius();
    contrast          = std::clamp(-2 * bias, -1., 1.);

    Matrix6 inverse;
    for (unsigned int i = 0; i < 3; ++i)
      to_film[i] = inverse[i] = join(axes[i], {});
    to_film[rolling_x] = join(bias * axes[0], -R * axes[1]);
    to_film[rolling_y] = join(bias * axes[1], R * axes[0]);
    to_film[twisting] = inverse[twisting] = join({}, axes[2]);

    inverse[sliding_x] += join({}, bias / R * axes[1]);
    inverse[sliding_y] -= join({}, bias / R * axes[0]);
    inverse[rolling_x] = join({}, -axes[1] / R);
    inverse[rolling_y] = join({}, axes[0] / R);
    from_film          = transpose(inverse);
  }


  double
  LubricationForce::viscosity_for(const Fluid &fluid, const Vector6 &q) const
  {
    // A film that stands still may have no finite viscosity. The grid's part of
    // the gap then holds the pair anyway.
    constexpr double slowest = 1e-4;
    Film             moving  = film;
    moving.range             = fluid.range;
    moving.motion            = to_film * q;
    return mean_viscosity(
      moving,
      fluid.viscosity_law.value(),
      std::max(ambient_rate, slowest * fluid.parameters.fluid.typical_rate));
  }

  void
  LubricationForce::add_polymer(const Fluid    &fluid,
                                const Contact  &contact,
                                const Motion   &motion,
                                const TimeStep &step)
  {
    // The film turns with the normal, and spins about it with the bodies.
    const Vector3 &n         = contact.normal;
    const bool     is_linear = !fluid.laws[0].shear;
    const double   angle =
      is_linear ? 0 : step.size * motion.mean_spin * motion.normal;
    const Matrix3 turn  = turn_of(contact.earlier.normal, n, angle);
    const Vector3 old_x = axes * (turn * across(contact.earlier.normal));
    const Matrix6 L     = transpose(from_film) * newtonian * from_film;

    const double narrowest = contact.narrowest_gap(fluid.parameters);
    film.gap               = std::max(contact.gap, narrowest);
    film.earlier_gap       = std::max(contact.earlier.width, narrowest);
    film.range             = fluid.range;
    film.force_factor      = fluid.parameters.method.film_force;
    film.stretch_limit     = fluid.parameters.method.film_stretch_limit;
    film.sliding_resistance =
      (L[sliding_x][sliding_x] + L[sliding_y][sliding_y]) / 2;

    if (const double h = fluid.parameters.domain.cell_size;
        fluid.subtracts_grid_share)
      film.extra_parting =
        missed_parting(film.gap / h,
                       2 * film.reduced_radius / (1 + std::abs(contrast)) / h,
                       contrast,
                       contact.is_immersed);

    // The centers' velocities are too coarse for the rate of a narrow gap.
    film.motion =
      to_film * turned(turn_of(motion.normal, n, angle / 2), motion.relative);
    film.motion[opening] =
      film.gap *
      step.at_middle(contact.opening_rate, contact.earlier_opening_rate);

    Vector6 earlier_g = turned(turn, contact.viscous_load) * from_film;
    if (!is_linear && step.size > 0)
      {
        const double most  = largest_squeezing_load(film, step.size);
        earlier_g[opening] = std::clamp(earlier_g[opening], -most, most);
      }

    Vector6 elastic;
    for (unsigned int m = 0; m < fluid.laws.size(); ++m)
      {
        const Contact::Mode &mode     = contact.modes[m];
        const FilmResponse   response = fluid.laws[m].advance(
          film, mode.film.turned(std::atan2(old_x[1], old_x[0])), step.size);
        const Vector6 remembered =
          schur_product(response.decay, turned(turn, mode.load) * from_film) +
          schur_product(response.start, earlier_g) +
          schur_product(response.end, drive * from_film);
        lags.push_back(
          {transpose(to_film) * weighted(L, response.end) * to_film,
           remembered * to_film,
           response.memory});

        const double viscosity = fluid.parameters.fluid.modes[m].viscosity;
        resistance += viscosity * lags[m].resistance;
        known += viscosity * lags[m].known;
        elastic += viscosity * response.elastic_load;
      }
    known += elastic * to_film;

    // The parting force F goes as 1 / gap, and so is a spring. It is linearly
    // implicit: taken at ln(gap) + step (new rate - last rate). That is stable
    // at any stiffness, and errs at second order.
    const double  damping = std::max(0., -elastic[opening]) * step.size;
    const Vector6 normal  = join(n, {});
    resistance += damping / film.gap * outer_product(normal, normal);
    known -= damping * contact.opening_rate * normal;
  }


  Vector6
  LubricationForce::conclude(const Vector6 &q, Contact &contact) const
  {
    contact.viscous_load = newtonian * q + drive;
    for (unsigned int m = 0; m < lags.size(); ++m)
      contact.modes[m] = {lags[m].resistance * q + lags[m].known,
                          lags[m].memory};
    return load(q);
  }
} // namespace OldroydSpheres::internal
