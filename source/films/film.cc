#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/films/film.h>
#include <oldroyd_spheres/polymer/as_matrix.h>
#include <oldroyd_spheres/polymer/path_stretching.h>
#include <oldroyd_spheres/spheres/contact.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Node   = FilmMesh::Node;
    using Values = FilmMesh::Field;

    /** A film at one moment. */
    struct Moment
    {
      Moment(FilmShape start, Vector6 q, const double rate, const double time)
        : shape(start)
      {
        shape.gap *= std::exp(rate * time);
        q[2]   = rate * shape.gap;
        motion = shape.amplitudes() * q;
      }

      Matrix3
      gradient(const Node &node) const
      {
        return shape.unscaled(node.gradient(motion));
      }

      FilmShape  shape;
      FilmMotion motion;
    };

    /** Let update(first node, C, n) change the field, a run at a time. */
    template <typename Update>
    void
    update_runs(Values &field, const Update &update)
    {
      RunTensors    storage;
      const Tensors C = storage;
      for (int first = 0; first < FilmMesh::n_nodes; first += Run::max_length)
        {
          const int n = std::min(FilmMesh::n_nodes - first, Run::max_length);
          for (int i = 0; i < n; ++i)
            C.set(i, field[first + i]);
          update(first, C, n);
          for (int i = 0; i < n; ++i)
            field[first + i] = C[i];
        }
    }

    RunGradients
    gradients_of_run(const Moment &moment, const int first, const int n)
    {
      const std::vector<Node> &nodes = FilmMesh::instance().nodes;

      RunGradients run;
      for (int i = 0; i < n; ++i)
        {
          const Matrix3 L = moment.gradient(nodes[first + i]);
          for (unsigned int e = 0; e < 9; ++e)
            run[e / 3][e % 3][i] = L[e / 3][e % 3];
        }
      return run;
    }

    /**
     * The parts of C that are smooth enough to interpolate: ln C_zz, which an
     * opening film makes grow exponentially, the shear (C_xz, C_yz) / C_zz, and
     * what is left of the block along the film. All vanish at rest.
     */
    Symmetric
    split(const Symmetric &C)
    {
      const double x = C.xz / C.zz, y = C.yz / C.zz;
      return {C.xx - x * C.xz - 1,
              C.yy - y * C.yz - 1,
              std::log(C.zz),
              C.xy - x * C.yz,
              x,
              y};
    }

    /** The reverse. It lifts the block if that is not positive definite. */
    Symmetric
    joined(const Symmetric &parts)
    {
      const auto [xx, yy, log_zz, xy, x, y] = parts;
      const double mean = 1 + (xx + yy) / 2, half = (xx - yy) / 2;
      const double least = mean - std::sqrt(half * half + xy * xy);
      const double lift  = std::max(0., 1e-9 * (1 + std::abs(mean)) - least);

      const double zz = std::exp(log_zz);
      return {1 + xx + lift + zz * x * x,
              1 + yy + lift + zz * y * y,
              zz,
              xy + zz * x * y,
              zz * x,
              zz * y};
    }

    /** Each node takes the value from where its fluid was @p time ago. */
    Values
    carried(Values field, const FilmMotion &motion, const double time)
    {
      const FilmMesh &mesh = FilmMesh::instance();
      std::transform(field.begin(), field.end(), field.begin(), split);

      Values result;
      auto   next = result.begin();
      for (const Node &node : mesh.nodes)
        {
          const Vector3 middle =
            node.place - time / 2 * film_velocity(motion, node.place);
          *next++ = joined(mesh.interpolate(
            field, node.place - time * film_velocity(motion, middle)));
        }
      return result;
    }

    /** The volume that a node stands for, fading out toward @p range. */
    double
    weight_of(const Node &node, const FilmShape &shape, const double range)
    {
      const double x    = std::min(node.thickness * shape.gap / range, 1.);
      const double fade = (1 - x * x) * (1 - x * x);
      return fade * node.volume * 2 * shape.reduced_radius * shape.gap *
             shape.gap;
    }

    /** The load of the stress that stress_at(node's number) gives. */
    template <typename Stress>
    Vector6
    load_of(const FilmShape &shape, const double range, const Stress &stress_at)
    {
      const std::vector<Node> &nodes = FilmMesh::instance().nodes;

      Vector6 on_flows;
      for (int i = 0; i < FilmMesh::n_nodes; ++i)
        if (const double weight = weight_of(nodes[i], shape, range); weight > 0)
          {
            // tau : unscaled(G) = unscaled(tau) : G
            const Matrix3 tau = weight * shape.unscaled(stress_at(i));
            for (unsigned int k = 0; k < 6; ++k)
              on_flows[k] += scalar_product(tau, nodes[i].gradients[k]);
          }
      return on_flows * shape.amplitudes();
    }

    Vector6
    newtonian_load(const Moment &moment, const double range)
    {
      const std::vector<Node> &nodes = FilmMesh::instance().nodes;
      return load_of(moment.shape, range, [&](const int i) {
        const Matrix3 L = moment.gradient(nodes[i]);
        return L + transpose(L);
      });
    }

    /** The mean of L (tau + I) : L over that of L : L, in a squeezed film. */
    double
    stiffness_of(const Values &tau, const FilmShape &shape, const double range)
    {
      const std::vector<Node> &nodes = FilmMesh::instance().nodes;

      double added = 0, at_rest = 0;
      for (int i = 0; i < FilmMesh::n_nodes; ++i)
        {
          const double  weight = weight_of(nodes[i], shape, range);
          const Matrix3 L      = shape.unscaled(nodes[i].gradients[2]);
          added += weight * scalar_product(L * as_matrix(tau[i]), L);
          at_rest += weight * L.norm_square();
        }
      return at_rest > 0 ? 1 + added / at_rest : 1;
    }

    /** In one part, the fluid travels about a node's spacing at most. */
    int
    count_parts(const Moment &start, const Moment &end, const double time)
    {
      const double parts =
        4 * time * std::max(start.motion.norm(), end.motion.norm());
      if (!(parts < 1e5))
        throw StepError("The fluid in a gap would be renewed thousands of "
                        "times in one step. Lower Time/Step.");
      return 1 + int(parts);
    }
  } // namespace


  void
  Film::advance(const FilmFluid &fluid,
                const Vector6   &q,
                const double     gap,
                const double     time)
  {
    const double lambda = fluid.relaxation_time, range = fluid.range;
    const double rate = std::log(gap / shape.gap) / time;
    const Moment start(shape, q, rate, 0), end(shape, q, rate, time);

    const int            n_parts = count_parts(start, end, time);
    const double         part    = time / n_parts;
    const PathStretching stretching(fluid.model, lambda, part);
    for (int p = 0; p < n_parts; ++p)
      {
        const Moment before(shape, q, rate, p * part),
          during(shape, q, rate, (p + 0.5) * part),
          after(shape, q, rate, (p + 1) * part);
        update_runs(conformation, [&](int first, const Tensors &C, int n) {
          stretching.depart(gradients_of_run(before, first, n), C, n);
        });
        conformation = carried(conformation, during.motion, part);
        update_runs(conformation, [&](int first, const Tensors &C, int n) {
          stretching.arrive(gradients_of_run(after, first, n), C, n);
        });
      }

    const RelaxationWeights weights(time / lambda);
    linear_load = carried_over(weights.decay * linear_load +
                                 weights.start * newtonian_load(start, range),
                               Vector3({0, 0, 1}),
                               shape.gap / range,
                               gap / range) +
                  weights.end * newtonian_load(end, range);
    shape.gap = gap;

    Values tau = conformation;
    update_runs(
      tau, [&](int, const Tensors &C, int n) { fluid.model.stress(C, n, C); });
    load =
      load_of(shape, range, [&](int i) { return as_matrix(tau[i]); }) / lambda;
    stiffness = stiffness_of(tau, shape, range);
    if (!std::isfinite(load.norm() + stiffness))
      throw StepError("The polymer's stress in a gap is no longer finite. "
                      "Lower Time/Step, or set Spheres/Roughness.");
  }
} // namespace OldroydSpheres::internal
