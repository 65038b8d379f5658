"""Fluids that thin or yield, against their flow curves and each other."""

import unittest

import numpy as np

from oldroyd_tools.verification import flow_curves, yielding
from oldroyd_tools.verification.ducts import empty_duct
from oldroyd_tools.verification.flow_curves import (carreau, herschel_bulkley,
                                                    saramito)
from paraview_files import read_fields
from running import LOADS, PAIR, VECTORS, ProgramTest, columns
from test_ducts import BUSY_CHANNELS

AT_ONCE = {"Time/End time": 0, "Spheres/Densities": 0, "Fluid/Density": 0}
NEWTONIAN = {"Fluid/Model": "Newtonian"}
SLIT = yielding.empty_slit(32)
DROP = {"Flow/Shear rate": 0, "Flow/Pressure gradient": -2}
BALL = {"Domain/Size": "7, 7, 7", "Domain/Cells across the gap": 24,
        "Spheres/Radii": 1, "Spheres/Centers": "0, 0, 0"}


class FlowCurveTest(ProgramTest):
    def test_a_pipe(self):
        for name, fluid in yielding.FLUIDS.items():
            end = 3 if name == "Saramito" else 0
            run = self.simulate(
                empty_duct("ellipse", 24) | fluid.settings
                | {"Flow/Pressure gradient": -4, "Time/End time": end})
            self.assert_close(name, run.flow["flow_rate"][-1],
                              fluid.flow_rate(1, True), 0.025)

    def test_a_plug_does_not_deform(self):
        fluid = herschel_bulkley(0.5, 0.5)
        run = self.simulate(yielding.empty_slit(64) | fluid.settings | DROP
                            | {"Output/Field interval": 0})
        self.assert_close("flow rate", 16 * run.flow["flow_rate"],
                          fluid.flow_rate(1, False), 0.005)
        fields = read_fields(run)
        z = abs(fields["points"][:, 2])
        plug, sheared = z < 0.24, (z > 0.35) & (z < 0.49)
        self.assert_close("plug", fields["velocity"][plug, 0],
                          fields["velocity"][:, 0].max(), 1e-4)
        np.testing.assert_array_equal(fields["yielded"][plug], 0)
        np.testing.assert_array_equal(fields["yielded"][sheared], 1)
        self.assert_close("viscosity", fields["viscosity"][sheared], [
            2 * s / fluid.rate(2 * s) for s in z[sheared]], 0.02)

    def test_rates_over_four_decades_and_through_zero(self):
        for fluid in carreau(0.3, 3, 0.01, 0.7), herschel_bulkley(2, 1.3):
            run = self.simulate(SLIT | fluid.settings | {
                "Flow/Shear rate": "(t < 0.55 ? 1 : -1) * 10^(2 - 4 * t)",
                "Time/Step": 0.05})
            rates = run.flow["shear_rate"]
            exact = [np.sign(g) * fluid.stress(abs(g)) for g in rates]
            for name in "shear_stress", "wall_stress":
                self.assert_close(name, run.flow[name] / exact, 1, 1e-3)

    def test_the_other_names(self):
        for name, constants, stress in [
                ("bingham", {"Fluid/Yield stress": 2}, 2 + 3 * 4),
                ("Power-law", {}, 3 * 4**0.5)]:
            run = self.simulate(SLIT | AT_ONCE | constants | {
                "Fluid/Model": name, "Fluid/Consistency": 3,
                "Flow/Shear rate": 4})
            self.assert_close(name, run.flow["shear_stress"], stress, 1e-3)

    def test_a_saramito_fluid_starts_steady_at_a_low_rate(self):
        fluid = saramito(0.5, 1, 0.3)
        run = self.simulate(SLIT | AT_ONCE | fluid.settings | {
            "Fluid/Initial conformation": "steady", "Flow/Shear rate": 0.002})
        self.assert_close("stress", run.flow["shear_stress"],
                          fluid.stress(0.002), 1e-4)


class BodiesTest(ProgramTest):
    def test_a_constant_law_is_newtonian(self):
        """Only the lubricated gap differs a little: see doc/yielding.md."""
        pair = PAIR | AT_ONCE | {"Method/Tolerance": 1e-9,
                                 "Method/Grad-div": 3}
        plain, by_law = (self.simulate(pair | fluid) for fluid in (
            NEWTONIAN, carreau(1).settings))
        for names in (*VECTORS[1:], LOADS):
            self.assert_close(names[0], columns(by_law.spheres, names),
                              columns(plain.spheres, names), 0.02)

    def test_the_stresslet_at_first_order(self):
        plain, thinned = (
            self.simulate(BALL | AT_ONCE | fluid | {"Method/Tolerance": 1e-8})
            .spheres["sxz"] for fluid in (NEWTONIAN,
                                          carreau(0.5, 0.04).settings))
        self.assert_close("change", (plain - thinned) / (0.25 * 0.04**2),
                          flow_curves.first_order_integrals()[1], 0.15)

    def test_a_gel_holds_a_light_sphere_but_not_a_heavy_one(self):
        def fall(number):
            return self.simulate(BALL | {"Time/End time": 2, "Time/Step": 0.2}
                                 | yielding.settling_in(herschel_bulkley(
                                     3 * number, 1).settings, 6 * np.pi)
                                 ).spheres["x"][-1, 0]

        self.assertGreater(fall(0.125), 0.01)
        self.assertLess(abs(fall(0.16)), 1e-6)

    def test_a_gap_squeezes_as_a_power_law(self):
        """By lubrication theory, F = 2π K c R^((n+3)/2) U^n gap^((1-3n)/2)."""
        n, gap = 1.5, 0.002
        run = self.simulate(
            BALL | AT_ONCE | herschel_bulkley(0, n).settings | {
                "Spheres/Centers": f"0, 0, {gap - 2.5}", "Flow/Shear rate": 0,
                "Fluid/Density": 1, "Flow/Gravity": "0, 0, 300"})
        r = np.sqrt(2) * np.geomspace(1e-3, 1e3, 4000)
        c = ((2 * n + 1) / n)**n * np.trapz(
            r**(n + 2) / (1 + r**2 / 2)**(2 * n + 1), r)
        speed = (400 / 2 / c * gap**((3 * n - 1) / 2))**(1 / n)
        self.assert_close("speed", -run.spheres["vz"], speed, 0.1)

    def test_the_walls_bear_the_mean_stress(self):
        run = self.simulate(PAIR | herschel_bulkley(1, 0.5).settings | {
            "Time/End time": 0.1, "Spheres/Densities": 0})
        self.assert_close("bodies' part", run.flow["wall_stress"] - 2,
                          run.flow["shear_stress"] - 2, 0.01)


class TogetherTest(ProgramTest):
    def test_any_number_of_ranks_and_a_checkpoint(self):
        for channel, fluid in [("triangle", carreau(0.5, 3)),
                               ("cylinders", saramito(0.2, 0.2, 0.3))]:
            with self.subTest(channel):
                case = BUSY_CHANNELS[channel] | {
                    "Fluid/Relaxation time": 1, "Spheres/Friction": 0.5,
                    "Method/Tolerance": 1e-8, "Time/End time": 4 / 128
                } | fluid.settings
                whole = self.simulate(case)
                self.simulate(case | {"Time/End time": 2 / 128}, name=channel,
                              ranks=3)
                self.assert_same(self.simulate(case, "--resume", name=channel),
                                 whole, 1e-4)

    def test_refusals(self):
        bingham = {"Fluid/Model": "Bingham"}
        for settings, message in [
                (bingham | {"Fluid/Viscosity": 3}, "Set Fluid/Consistency"),
                (bingham | {"Method/Grad-div": 0}, "needs at least 1"),
                (bingham | {"Flow/Flow rate": "1 ml/min"}, "Flow/Flow rate"),
                ({"Fluid/Model": "Saramito", "Fluid/Yield stress": 1,
                  "Fluid/Relaxation time": 0}, "Model = Bingham"),
                (carreau(2, 1, 5).settings, "must not fall"),
                ({"Fluid/Solvent viscosity": 2}, "is above Fluid/Viscosity"),
                ({"Fluid/Solvent viscosity": 0.5,
                  "Fluid/Retardation time": 0.5}, "Remove one of the two")]:
            self.assert_said_once(self.simulate(settings, status=2), message)


if __name__ == "__main__":
    unittest.main()
