#pragma once

#include <oldroyd_spheres/base/ellipsoid.h>
#include <oldroyd_spheres/parameters/method_traits.h>
#include <oldroyd_spheres/polymer/scheme.h>
#include <oldroyd_spheres/polymer/statistics.h>
#include <oldroyd_spheres/polymer/stress_split.h>

#include <functional>

namespace OldroydSpheres::internal
{
  /**
   * Each mode's conformation C = A A^T at each node, and their total stress.
   *
   * A step is advect(), then stretch_and_relax(). The PolymerScheme does all
   * that involves neighboring nodes. A step that fails leaves nothing to go on
   * from.
   *
   * Each rank passes its own bodies, wherever their nodes are. In
   * those `at_rest`, the paper holds C at the identity.
   */
  class Polymer
  {
  public:
    Polymer(const Parameters::Fluid &fluid,
            const MethodTraits      &method,
            const NodeLayout        &layout,
            Modes                    modes);

    using ConformationAt =
      std::function<Symmetric(unsigned int mode, const NodeIndex &node)>;

    void
    initialize(const ConformationAt     &conformation_at,
               const std::vector<Solid> &at_rest);

    /** Step 3, the paper's eq. (33): dA/dt + u . grad A = 0. */
    void
    advect(const TimeStep &step, const CarryingFlow &flow);

    /** Step 4, its eqs. (34) and (35). Throws a StepError if C is lost. */
    void
    stretch_and_relax(const std::vector<Solid> &at_rest);

    /** Derive the stress and the statistics, once `factors` has been set. The
     * whole stress is then explicit. */
    void
    update();

    void
    back_up();

    void
    roll_back();

    /** Throws an InputError if C lies beyond what the model allows. */
    void
    check_extension() const;

    /** The present stress, for the flow solver and the bodies' loads. */
    const StressSplit &
    stress() const
    {
      return split;
    }

    /** So many steps resolve a relaxation time. */
    static constexpr double steps_per_relaxation_time = 6;

    /** That of transport at a Disturbance::transport_speed(). */
    StepLimit
    transport_limit(double speed) const;

    /**
     * That of the explicit stress, up to the size of a @p trial step. A @p
     * share of the highest stiffness counts.
     */
    StepLimit
    stress_limit(const TimeStep &trial, double share) const;

    /** The CrowdMean of the stiffness's peaks near the bodies, over the
     * highest. */
    double
    stiffness_share(std::vector<Ball> own_bodies, int n_bodies) const;

    /** The solvent's viscosity, with what fast modes hand to it in a step. */
    double
    implicit_viscosity(const TimeStep &step) const;

    /**
     * The modulus with which each mode resists a strain, where that is most.
     */
    std::vector<double>
    stiffnesses() const;

    /** The steady shear rate that would stretch it as far as it is at most. */
    double
    remembered_rate() const;

    /** The highest Wi of a mode, if its mean stress were that of Oldroyd-B in
     * steady shear. */
    double
    mean_weissenberg_number() const;

    /** Of all modes together: see PolymerStatistics. */
    Symmetric
    mean_stress() const;

    double
    wall_stress() const;

    double
    min_eigenvalue() const;

    /** The statistics of the mode that has the largest tr C. */
    const PolymerStatistics &
    longest() const;

    /** Such as "tr C = 52 at (0.1, 0, 0.2)". */
    std::string
    describe_longest() const;

    /** There, the largest second difference of tr C, over tr C. Collective. */
    double
    peak_sharpness() const;

    const Modes modes;

    /** A, without ghosts. It is all the state there is. */
    TensorFields factors;

    std::vector<PolymerStatistics> statistics; ///< Of each mode.

  private:
    /**
     * Let update(C) change a batch's C = A A^T, and store the new factor in
     * place.
     */
    template <typename Update>
    static void
    update_factor(TensorField                     &A,
                  const NodeBatch                 &batch,
                  const std::vector<unsigned int> &resting,
                  const Update                    &update);

    /**
     * Take a batch's factor into the statistics and the stress, mode after
     * mode.
     */
    void
    derive(const NodeBatch &batch, unsigned int mode);

    /** Complete the statistics, once all batches are derived. */
    void
    conclude();

    std::string
    describe_longest(unsigned int mode) const;

    const NodeLayout                    &layout;
    const Parameters::Fluid             &fluid;
    const std::unique_ptr<PolymerScheme> scheme;

    StressSplit split;

    TimeStep present_step;

    std::vector<FieldBackup<6>> backups;
  };
} // namespace OldroydSpheres::internal
