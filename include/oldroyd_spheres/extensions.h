#pragma once

#include <oldroyd_spheres/output/flow_row.h>
#include <oldroyd_spheres/polymer/models.h>
#include <oldroyd_spheres/spheres/sphere.h>

namespace OldroydSpheres
{
  /** What a program of your own adds to the solver. See doc/extending.md. */
  class Extensions
  {
  public:
    /** A force, and a torque about the sphere's center. */
    struct Load
    {
      Vector3 force;
      Vector3 torque;
    };

    /**
     * Gives the load on the sphere with the given number. The spheres are at
     * their new positions, with the velocities of the step before.
     */
    using LoadFunction = std::function<Load(double                     time,
                                            const std::vector<Sphere> &spheres,
                                            unsigned int               number)>;

    using QuantityFunction =
      std::function<double(const FlowRow             &flow,
                           const std::vector<Sphere> &spheres)>;

    /**
     * Offer another choice for Fluid/Model. With time in relaxation times, its
     * conformation obeys dC/dt = -R(C) apart from the flow. The class needs:
     *
     * - `Model(const Parameters::Fluid &)`, where `constants` has its keys;
     * - `Symmetric stress(const Symmetric &C) const`, in units of
     *   eta_p / lambda;
     * - `Symmetric relax(const Symmetric &C, const Interval &t) const`, which
     *   solves that equation to second order and keeps C positive definite.
     *
     * A model of finite stretch may add `TraceLimit trace_limit() const`.
     */
    template <typename Model>
    void
    add_model(const ModelDeclaration &declaration)
    {
      models.push_back(internal::ModelEntry::of<Model>(declaration));
    }

    /**
     * Offer a generalized Newtonian fluid for Fluid/Model. The function gives
     * the viscosity at the shear rate sqrt(2 D : D), which is above zero. The
     * stress must not fall as the rate grows.
     */
    void
    add_viscosity_law(ModelDeclaration            declaration,
                      ModelDeclaration::Viscosity viscosity)
    {
      declaration.viscosity = std::move(viscosity);
      models.push_back({std::move(declaration), {}});
    }

    /** Every rank calls the function, and must get the same result. */
    void
    add_load(LoadFunction function)
    {
      loads.push_back(std::move(function));
    }

    /** Add a column to flow.csv. */
    void
    add_quantity(const std::string &name, QuantityFunction function)
    {
      quantity_names.push_back(name);
      quantities.push_back(std::move(function));
    }

    std::vector<internal::ModelEntry> models;
    std::vector<LoadFunction>         loads;
    std::vector<std::string>          quantity_names;
    std::vector<QuantityFunction>     quantities;
  };
} // namespace OldroydSpheres
