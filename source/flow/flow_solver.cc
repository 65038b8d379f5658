#include <oldroyd_spheres/flow/fourier_solver.h>
#include <oldroyd_spheres/flow/uzawa_solver.h>

namespace OldroydSpheres::internal
{
  double
  FlowSolver::tolerance(const Parameters::Method &method)
  {
    return method.tolerance.value_or(
      method.coupling == Parameters::Method::Coupling::published ? 1e-3 : 1e-4);
  }


  std::unique_ptr<FlowSolver>
  FlowSolver::create(const Parameters::Method &method, const NodeLayout &layout)
  {
    if (method.solver == Parameters::Method::Solver::uzawa)
      return make_uzawa_solver(layout, tolerance(method));
    return std::make_unique<FourierSolver>(layout, tolerance(method));
  }
} // namespace OldroydSpheres::internal
