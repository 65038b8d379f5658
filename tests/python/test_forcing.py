"""The step and the forcing: jumps, pulses and oscillations."""

import unittest

import numpy as np

from paraview_files import list_series
from running import EMPTY_BOX, PAIR, ProgramTest

TINY = EMPTY_BOX | {"Fluid/Density": 0}
POLYMER = 7 / 8  # Its share of the viscosity.


def shear(rate, end):
    return TINY | {"Flow/Shear rate": rate, "Time/End time": end}


class AutomaticStepTest(ProgramTest):
    def test_step_grows_again_after_a_pulse(self):
        flow = self.simulate(shear("if(t < 0.001, 1000, 0)", 5)).flow
        self.assertLess(len(flow["time"]), 300)
        late = flow["time"] > 0.001
        exact = POLYMER * 1000 * np.expm1(0.001) * np.exp(-flow["time"][late])
        self.assert_close("stress", flow["shear_stress"][late], exact, 1e-6,
                          exact)

    def test_step_grows_again_after_other_pulses(self):
        for key, pulse in [("Shear rate", "500 * exp(-((t - 1) / 0.001)^2)"),
                           ("Pressure gradient", "if(t < 0.001, 1000, 0)")]:
            run = self.simulate(shear(0, 5) | {f"Flow/{key}": pulse})
            self.assertLess(run.summary["steps"], 600, key)

    def test_short_pulses_give_their_strain(self):
        for rate, strain in [
            ("if(t > 1 && t < 1.001, 1000, 0)", 1),
            ("abs(t - pi) < 1e-7 ? 1 : 0", 2e-7),
            ("1e5 * exp(-((t - 3) / 1e-5)^2)", np.sqrt(np.pi)),
            ("if(t / 7 - floor(t / 7) < 1e-5, 1000, 0)", 3 * 0.07),
            ("1000 * (sin(t / 4) > cos(1e-5))", 0.08),
            ("max(0, 1 - 1e5 * abs(t - 12.3))", 1e-5),
        ]:
            with self.subTest(rate):
                run = self.simulate(
                    shear(rate, 20) | {"Fluid/Model": "Newtonian"})
                self.assert_close(rate, run.flow["strain"][-1], strain, 1e-4)
                self.assertLess(run.summary["steps"], 1000)

    def test_pulses_of_the_pressure_and_of_the_walls(self):
        for key, flow_rate in [("Pressure gradient", -1 / 12 * (1 - 1 / 16)),
                               ("Mean velocity", 1)]:
            flow = self.simulate(shear(0, 20) | {
                "Fluid/Model": "Newtonian",
                f"Flow/{key}": "if(t > 1 && t < 1.0001, 1, 0)"}).flow
            # The trapezoidal rule on four cells misses 1/16 of a parabola.
            self.assert_close(key, flow["step_size"] @ flow["flow_rate"],
                              1e-4 * flow_rate, 1e-3)

    def test_jumps_at_the_times_of_output(self):
        run = self.simulate(
            shear("(t > 0) + (t >= 0.3) + (t > 0.5) + (t >= 0.7)", 0.7)
            | {"Output/Field interval": 0.1})
        self.assert_close("strain", run.flow["strain"][-1], 1.3, 1e-7)
        self.assert_close("times", list_series(run, "fields")[0],
                          np.arange(8) / 10, 1e-12)

    def test_resuming_at_each_step_changes_no_bit(self):
        case = PAIR | {
            "Spheres/Densities": 300, "Time/End time": 0.012,
            "Flow/Shear rate": "if(t > 0.003 && t < 0.0031, 2, 0.5)"}
        unbroken = self.simulate(case)
        self.assertLess(unbroken.summary["steps"], 12)
        for _ in range(unbroken.summary["steps"] - 1):
            self.simulate(case | {"Time/Wall time limit": 1e-6}, "--resume",
                          name="job", status=3)
        resumed = self.simulate(case, "--resume", name="job")
        for table in ("flow.csv", "spheres.csv"):
            self.assertEqual((resumed.directory / table).read_bytes(),
                             (unbroken.directory / table).read_bytes())


class FixedStepTest(ProgramTest):
    def warnings(self, key, expression):
        return self.simulate(
            shear(0, 5) | {f"Flow/{key}": expression, "Time/Step": 0.1},
            "--check").stderr

    def test_forcing_that_the_step_misses(self):
        for key, expression in [
            ("Shear rate", "0.1 * cos(2 * pi * 10 * t)"),
            ("Shear rate", "if(t > 1 && t < 1.00001, 1000, 0)"),
            ("Pressure gradient", "sign(sin(2 * pi * 5 * t))"),
            ("Mean velocity", "exp(-((t - 2.03) / 1e-5)^2)"),
        ]:
            self.assertIn(f"Time/Step is too long to follow Flow/{key}",
                          self.warnings(key, expression), expression)

    def test_forcing_that_the_step_follows(self):
        for rate in ("cos(2 * t)", "if(t > 3.03, 1, 0)", "floor(t) + (t > 0)"):
            self.assertEqual(self.warnings("Shear rate", rate), "", rate)


if __name__ == "__main__":
    unittest.main()
