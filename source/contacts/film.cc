#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/contacts/contact.h>
#include <oldroyd_spheres/contacts/film.h>
#include <oldroyd_spheres/polymer/as_matrix.h>
#include <oldroyd_spheres/polymer/path_stretching.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Node     = FilmMesh::Node;
    using Values   = FilmMesh::Field;
    using Matrices = FilmMesh::Matrices;

    constexpr int n_nodes = FilmMesh::n_nodes;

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

      /** The true velocity gradient at all nodes. */
      void
      find_gradient(Matrices &L) const
      {
        const auto   &G      = FilmMesh::instance().gradients;
        const Matrix3 scales = shape.scales();
        for (unsigned int e = 0; e < 9; ++e)
          {
            const unsigned int i = e / 3, j = e % 3;
            const FilmMotion   m = scales[i][j] * motion;
#pragma omp simd
            for (int n = 0; n < n_nodes; ++n)
              L[i][j][n] = m[0] * G[0][i][j][n] + m[1] * G[1][i][j][n] +
                           m[2] * G[2][i][j][n] + m[3] * G[3][i][j][n] +
                           m[4] * G[4][i][j][n] + m[5] * G[5][i][j][n];
          }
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
      for (int first = 0; first < n_nodes; first += Run::max_length)
        {
          const int n = std::min(n_nodes - first, Run::max_length);
          for (int i = 0; i < n; ++i)
            C.set(i, field[first + i]);
          update(first, C, n);
          for (int i = 0; i < n; ++i)
            field[first + i] = C[i];
        }
    }

    RunGradients
    run_of(const Matrices &L, const int first, const int n)
    {
      RunGradients run;
      for (unsigned int e = 0; e < 9; ++e)
        std::copy_n(&L[e / 3][e % 3][first], n, run[e / 3][e % 3].begin());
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

      // Short loops let the processor work on several nodes at once.
      std::array<Vector3, n_nodes> from;
      for (int n = 0; n < n_nodes; ++n)
        from[n] = mesh.nodes[n].place -
                  time / 2 * film_velocity(motion, mesh.nodes[n].place);
      for (int n = 0; n < n_nodes; ++n)
        from[n] = mesh.nodes[n].place - time * film_velocity(motion, from[n]);

      Values result = mesh.interpolate(field, from);
      std::transform(result.begin(), result.end(), result.begin(), joined);
      return result;
    }

    /** The volume that each node stands for, fading out toward @p range. */
    std::array<double, n_nodes>
    weights_of(const FilmShape &shape, const double range)
    {
      const std::vector<Node> &nodes = FilmMesh::instance().nodes;
      const double unit = 2 * shape.reduced_radius * shape.gap * shape.gap;

      std::array<double, n_nodes> weights = {};
      for (int n = 0; n < n_nodes; ++n)
        {
          const double x =
            std::min(nodes[n].thickness * (shape.gap / range), 1.);
          weights[n] = (1 - x * x) * (1 - x * x) * nodes[n].volume * unit;
        }
      return weights;
    }

    /** The load of the stress T + T^T, on each of the six flows' gradients. */
    Vector6
    load_of(const Matrices &T, const FilmShape &shape, const double range)
    {
      const std::array<double, n_nodes> weights = weights_of(shape, range);
      const Matrix3                     scales  = shape.scales();

      Vector6 on_flows;
      for (unsigned int e = 0; e < 9; ++e)
        for (unsigned int flow = 0, i = e / 3, j = e % 3; flow < 6; ++flow)
          {
            const auto &G   = FilmMesh::instance().gradients[flow][i][j];
            double      sum = 0;
#pragma omp simd reduction(+ : sum)
            for (int n = 0; n < n_nodes; ++n)
              sum += weights[n] * (T[i][j][n] + T[j][i][n]) * G[n];
            on_flows[flow] += scales[i][j] * sum;
          }
      return on_flows * shape.amplitudes();
    }

    Vector6
    load_of(const Values &tau, const FilmShape &shape, const double range)
    {
      Matrices half;
      for (int n = 0; n < n_nodes; ++n)
        {
          const Matrix3 T = as_matrix(0.5 * tau[n]);
          for (unsigned int e = 0; e < 9; ++e)
            half[e / 3][e % 3][n] = T[e / 3][e % 3];
        }
      return load_of(half, shape, range);
    }

    /** The mean of L (tau + I) : L over that of L : L, in a squeezed film. */
    double
    stiffness_of(const Values &tau, const FilmShape &shape, const double range)
    {
      const std::array<double, n_nodes> weights = weights_of(shape, range);
      const Matrices                   &G = FilmMesh::instance().gradients[2];
      const Matrix3                     scales = shape.scales();

      double added = 0, at_rest = 0;
      for (unsigned int i = 0; i < 3; ++i)
        for (int n = 0; n < n_nodes; ++n)
          {
            const double x     = scales[i][0] * G[i][0][n],
                         y     = scales[i][1] * G[i][1][n],
                         z     = scales[i][2] * G[i][2][n];
            const Symmetric &t = tau[n];
            added +=
              weights[n] * (t.xx * x * x + t.yy * y * y + t.zz * z * z +
                            2 * (t.xy * x * y + t.xz * x * z + t.yz * y * z));
            at_rest += weights[n] * (x * x + y * y + z * z);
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
  Film::bend(const double reduced_radius, const double second_radius)
  {
    // The linear load changes as that of the stress which stays in place.
    const double x = reduced_radius / shape.reduced_radius,
                 y = x * std::sqrt(x);
    linear_load =
      schur_product(linear_load, Vector6({x, x, y, x * x, x * x, y}));
    shape.reduced_radius = reduced_radius;
    shape.second_radius  = second_radius;
  }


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

    Matrices L;
    start.find_gradient(L);
    const Vector6 newtonian_at_start = load_of(L, start.shape, range);
    for (int p = 0; p < n_parts; ++p)
      {
        update_runs(conformation, [&](int first, const Tensors &C, int n) {
          stretching.depart(run_of(L, first, n), C, n);
        });
        conformation = carried(
          conformation, Moment(shape, q, rate, (p + 0.5) * part).motion, part);
        Moment(shape, q, rate, (p + 1) * part).find_gradient(L);
        update_runs(conformation, [&](int first, const Tensors &C, int n) {
          stretching.arrive(run_of(L, first, n), C, n);
        });
      }

    const RelaxationWeights weights(time / lambda);
    linear_load = carried_over(weights.decay * linear_load +
                                 weights.start * newtonian_at_start,
                               Vector3({0, 0, 1}),
                               shape.gap / range,
                               gap / range) +
                  weights.end * load_of(L, end.shape, range);
    shape.gap = gap;

    Values tau = conformation;
    update_runs(
      tau, [&](int, const Tensors &C, int n) { fluid.model.stress(C, n, C); });
    load      = load_of(tau, shape, range) / lambda;
    stiffness = stiffness_of(tau, shape, range);
    if (!std::isfinite(load.norm() + stiffness))
      throw StepError("The polymer's stress in a gap is no longer finite. "
                      "Lower Time/Step, or set Spheres/Roughness.");
  }
} // namespace OldroydSpheres::internal
