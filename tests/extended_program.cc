// The whole program with some extensions, for python/test_extended.py. The
// variable LOAD chooses a load on every sphere.

#include <oldroyd_spheres/program.h>

#include <cmath>
#include <cstdlib>
#include <limits>
#include <string>
#include <utility>

using namespace OldroydSpheres;

namespace
{
  constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

  /** R = (1 + tr X / 4) X, which breaks down over more than a given time. */
  struct Brittle
  {
    explicit Brittle(const Parameters::Fluid &fluid)
      : longest(fluid.constants.at("Longest interval"))
    {
    }

    Symmetric
    stress(const Symmetric &C) const
    {
      return C - identity;
    }

    Symmetric
    relax(const Symmetric &C, const Interval &t) const
    {
      const Symmetric X     = C - identity;
      const double    decay = t.length > longest ? not_a_number : t.decay;
      return identity + decay / (1 + trace(X) / 4 * (1 - decay)) * X;
    }

    double longest;
  };

  Extensions::Load
  along_y(const double force)
  {
    return {Vector3({0, force, 0}), {}};
  }

  Extensions::Load
  load_of(const std::string &name, const double time, const Sphere &sphere)
  {
    if (name == "steady")
      return along_y(0.1);
    if (name == "wave")
      return along_y(0.1 * std::cos(20 * time));
    if (name == "kick")
      return along_y(time > 0.5 && time < 0.502 ? 0.1 : 0);
    if (name == "spring")
      return along_y(-100 * sphere.center[1]);
    if (name == "brake") // It knows only the last step's velocity.
      return along_y(0.1 - (time > 0.3 ? 60 * sphere.velocity[1] : 0));
    if (name == "thrust")
      return along_y(0.1 + (time > 0.3 ? 3000 * sphere.velocity[1] : 0));
    if (name == "edge")
      return along_y(sphere.center[0] > 0.1 ? 10 : 0);
    if (name == "twist") // Toward an angle of 0.02 about y.
      return {{}, Vector3({0, 10 * (0.01 - sphere.orientation[2]), 0})};
    return {};
  }
} // namespace


int
main(int argc, char **argv)
{
  const char *const variable = std::getenv("LOAD");
  const std::string name     = variable != nullptr ? variable : "";

  Extensions extensions;
  extensions.add_model<Brittle>(
    {"Brittle", {{"Longest interval", 1e9, "In relaxation times."}}});

  // The program has a key of this name too, with another default.
  extensions.add_viscosity_law(
    {"Casson", {{"Yield stress", 4, "Casson's."}}},
    [](const double rate, const Parameters::Fluid &fluid) {
      return std::pow(std::sqrt(fluid.constants.at("Yield stress") / rate) +
                        std::sqrt(fluid.viscosity),
                      2);
    });

  // A faulty load spoils the flow of the first step from t = 0.3 on. That is
  // the only call with both a later time and other centers than the last row.
  FlowRow last;
  Vector3 last_center;
  bool    has_failed = false;
  extensions.add_quantity(
    "has_failed", [&](const FlowRow &row, const std::vector<Sphere> &spheres) {
      last        = row;
      last_center = spheres.empty() ? Vector3() : spheres[0].center;
      return double(has_failed);
    });
  extensions.add_load([&](const double               time,
                          const std::vector<Sphere> &spheres,
                          const unsigned int         number) {
    if (name == "faulty" && last.time >= 0.3 && time > last.time &&
        spheres[0].center != last_center && !std::exchange(has_failed, true))
      return along_y(not_a_number);
    return load_of(name, time, spheres[number]);
  });
  return run_program(argc, argv, extensions);
}
