"""A set shear stress, an end by the strain, and profiles.csv."""

import unittest

import numpy as np

from oldroyd_tools.results import read_table
from oldroyd_tools.verification import flow_curves
from oldroyd_tools.verification.flow_curves import herschel_bulkley, saramito
from running import EMPTY_BOX, PAIR, ProgramTest

NEWTONIAN = {"Fluid/Model": "Newtonian", "Spheres/Densities": 0}
CREEP = EMPTY_BOX | {"Flow/Shear stress": "t < 2 ? 1 : 0", "Time/End time": 6,
                     "Fluid/Density": 0}


class StressTest(ProgramTest):
    def test_creep_and_recovery(self):
        for solvent in 0.5, 0.02:
            flow = self.simulate(
                CREEP | {"Fluid/Solvent viscosity": solvent}).flow
            self.assert_close("strain", flow["strain"], sum(
                sign * flow_curves.creep_strain(flow["time"] - on, 1, solvent)
                for sign, on in [(1, 0), (-1, 2)]), 0.002)

    def test_an_unyielded_saramito_fluid_is_elastic(self):
        flow = self.simulate(CREEP | saramito(2, 1, 0.1).settings).flow
        self.assert_close("held", flow["strain"].max(), 1 / 0.9, 0.005)
        self.assert_close("given back", flow["strain"][-1], 0, 0.001, 1)

    def test_a_ramp_past_the_yield_stress(self):
        fluid = herschel_bulkley(0.5, 0.5)
        flow = self.simulate(EMPTY_BOX | fluid.settings | {
            "Flow/Shear stress": "t", "Time/Step": 0.05}).flow
        self.assert_close("rate", flow["shear_rate"],
                          [fluid.rate(time) for time in flow["time"]], 0.002)

    def test_the_walls_of_a_heavy_fluid_start_as_in_theory(self):
        """The modes sin((2n + 1)πz) of a fluid with free walls decay."""
        flow = self.simulate({
            "Domain/Size": "0.125, 0.125, 1", "Domain/Cells across the gap": 32,
            "Fluid/Model": "Newtonian", "Fluid/Inertia": "true",
            "Fluid/Initial velocity": "rest", "Flow/Shear stress": 1,
            "Time/End time": 0.3}).flow
        late = flow["time"] > 0.02
        k = np.pi * np.arange(1, 99, 2)[:, None]
        self.assert_close("rate", flow["shear_rate"][late], 1 - np.sum(
            8 / k**2 * np.exp(-k**2 * flow["time"][late]), 0), 0.005)

    def test_bodies_have_the_viscosity_that_a_set_rate_gives(self):
        start = PAIR | NEWTONIAN | {"Time/End time": 0}
        by_rate = self.simulate(start).flow["wall_stress"]
        by_stress = self.simulate(start | {"Flow/Shear stress": 3}).flow
        self.assert_close("bodies' part", 3 / by_stress["shear_rate"] - 1,
                          by_rate - 1, 0.005)

    def test_it_resumes_on_other_ranks(self):
        case = PAIR | {"Flow/Shear stress": "1 + t", "Time/Step": 1 / 64,
                       "Time/End time": 0.125, "Method/Tolerance": 1e-11}
        self.simulate(case | {"Time/End time": 0.0625}, name="cut", ranks=2)
        self.assert_same(self.simulate(case, "--resume", name="cut"),
                         self.simulate(case), 1e-7)

    def test_recovery_after_a_set_rate(self):
        """The recoil is the stored strain: the polymer's stress over G."""
        case = EMPTY_BOX | {"Fluid/Solvent viscosity": 0.25, "Time/End time": 1,
                            "Fluid/Initial conformation": "steady"}
        self.simulate(case, name="run")
        flow = self.simulate(case | {"Flow/Shear stress": 0,
                                     "Time/End time": 5},
                             "--resume", name="run").flow
        self.assert_close("recoil", 1 - flow["strain"][-1], 0.75, 0.005)


class EndStrainTest(ProgramTest):
    def test_both_directions_count(self):
        flow = self.simulate(EMPTY_BOX | NEWTONIAN | {
            "Flow/Shear rate": "cos(t)", "Time/End strain": 2.5}).flow
        self.assert_close("time", flow["time"][-1], 7 * np.pi / 6, 1e-6)

    def test_under_a_set_stress(self):
        run = self.simulate(PAIR | {"Flow/Shear stress": -2,
                                    "Time/End strain": 0.3})
        self.assert_close("strain", run.flow["strain"][-1], -0.3, 1e-3)
        again = self.launch(run.directory / "parameters.prm", "--check").wait()
        self.assertNotIn("End time", again.log)

    def test_a_ramp_of_the_stress_past_a_yield_stress(self):
        """The rate is (t - 1)^4 from t = 1 on, so the strain is 6.4 at 3."""
        flow = self.simulate(EMPTY_BOX | {
            "Fluid/Model": "Herschel-Bulkley", "Fluid/Yield stress": 1,
            "Fluid/Power-law index": 0.25, "Flow/Shear stress": "t",
            "Time/End strain": 6.4, "Method/Tolerance": 1e-6}).flow
        self.assert_close("end", flow["time"][-1], 3, 0.005)
        self.assert_close("rate", flow["shear_rate"],
                          np.maximum(flow["time"] - 1, 0)**4, 0.005)

    def test_a_resume_counts_the_strain_so_far(self):
        def shear(rate, strain, **how):
            return self.simulate(
                EMPTY_BOX | NEWTONIAN | {"Flow/Shear rate": rate,
                                         "Time/End strain": strain},
                "--resume", name="job", **how)

        for rate, strain, time in (1, 1, 1), (10, 3, 1.2), (0.5, 4, 3.2):
            flow = shear(rate, strain).flow
            self.assert_close("strain", flow["strain"][-1], strain, 1e-9)
            self.assert_close("time", flow["time"][-1], time, 1e-9)
        self.assert_said_once(shear(1, 2, status=2), "already at a strain of 4")

    def test_a_pulse_that_would_do_without_the_bodies(self):
        run = self.simulate(PAIR | NEWTONIAN | {
            "Flow/Shear stress": "t < 1 ? 1 : 0", "Time/End strain": 0.99,
            "Output/Table interval": 1}, status=1)
        self.assert_said_once(run, "only reached a strain of")

    def test_refusals(self):
        for settings, message in [
                ({"Time/End strain": 1, "Time/End time": 1}, "Remove one"),
                ({"Flow/Shear stress": 1, "Flow/Shear rate": 1}, "Remove one"),
                ({"Time/End strain": 2, "Flow/Shear rate": "exp(-t)"}, "never"),
                ({"Flow/Shear stress": 1, "Domain/Cross-section": "ellipse"},
                 "cannot shear")]:
            self.assert_said_once(self.simulate(settings, status=2), message)


class ProfileTest(ProgramTest):
    def last_profile(self, settings, **how):
        run = self.simulate(settings | {"Output/Profile interval": 0.1}, **how)
        table = read_table(run.directory / "profiles.csv")
        last = table["time"] == run.flow["time"][-1]
        return run, {name: values[last] for name, values in table.items()}

    def test_poiseuille_flow(self):
        _, profile = self.last_profile({
            "Flow/Shear rate": 0, "Flow/Pressure gradient": -2,
            "Fluid/Initial conformation": "steady", "Time/End time": 0.05,
            "Fluid/Solvent viscosity": 0.5})
        z = profile["z"]
        for name, exact in [("z", np.linspace(-0.5, 0.5, 17)),
                            ("velocity", 0.25 - z**2), ("n1", 4 * z**2),
                            ("shear_stress", -2 * z)]:
            self.assert_close(name, profile[name], exact, 1e-3)

    def test_the_stress_is_linear_up_to_the_walls_around_a_plug(self):
        run, profile = self.last_profile({
            "Fluid/Model": "Bingham", "Fluid/Yield stress": 1,
            "Flow/Flow rate": 0.016, "Time/End time": 0,
            "Method/Tolerance": 1e-8})
        exact = run.flow["pressure_gradient"][-1] * profile["z"]
        self.assert_close("stress", profile["shear_stress"], exact, 0.01)

    def test_they_add_up_to_the_whole(self):
        run, profile = self.last_profile({
            "Spheres/Random volume fraction": 0.25, "Spheres/Roughness": 0.003,
            "Spheres/Friction": 0.5, "Fluid/Inertia": "true",
            "Time/End time": 0.4}, ranks=2)
        for name in "shear_stress", "n1", "n2":
            self.assert_close(name, np.trapz(profile[name], profile["z"]),
                              run.flow[name][-1], 1e-4, 1)
        z = np.linspace(-0.5, 0.5, 16001)
        areas = np.pi * np.maximum(
            0.16**2 - (z[:, None] - run.spheres["z"][-1])**2, 0).sum(1)
        self.assert_close("volume fraction", profile["volume_fraction"], [
            areas[abs(z - plane) <= 1 / 32].mean() for plane in profile["z"]],
            0.002)


if __name__ == "__main__":
    unittest.main()
