"""The step with a user's own loads and model: see ../extended_program.cc."""

import unittest
from pathlib import Path
from unittest import mock

import numpy as np
from scipy.integrate import solve_ivp

import running
import test_steady_start as steady
from running import EMPTY_BOX, PAIR, ProgramTest
from test_modes import spectrum

PROGRAM = str(Path(running.PROGRAM).parent / "tests/extended_program")
STILL = {"Fluid/Model": "Newtonian", "Flow/Shear rate": 0,
         "Spheres/Centers": "0, 0.01, 0", "Spheres/Densities": 0}


def setUpModule():
    patch = mock.patch.object(running, "PROGRAM", PROGRAM)
    patch.start()
    unittest.addModuleCleanup(patch.stop)


class LoadedTest(ProgramTest):
    def loaded(self, load, settings, *options, **how):
        return self.simulate(settings, *options,
                             wrapper=["env", f"LOAD={load}"], **how)


class ViscosityLawTest(ProgramTest):
    def test_a_casson_fluid_keeps_its_own_default(self):
        flow = self.simulate(EMPTY_BOX | {
            "Fluid/Model": "Casson", "Flow/Shear stress": "9 * t",
            "Time/Step": 0.125}).flow
        self.assert_close("rate", flow["shear_rate"], np.maximum(
            np.sqrt(9 * flow["time"]) - 2, 0)**2, 0.002)


class LoadTest(LoadedTest):
    def speed(self):
        """Under the force of 0.1 that most of the loads peak at."""
        run = self.loaded("steady", STILL | {"Time/End time": 0})
        return run.spheres["vy"][0, 0]

    def test_loads_that_change_with_time(self):
        speed = self.speed()
        wave, kick = (self.loaded(load, STILL) for load in ("wave", "kick"))
        self.assert_close("wave", wave.spheres["y"][:, 0] - 0.01,
                          speed * np.sin(20 * wave.time) / 20, 0.01)
        self.assert_close(
            "kick", kick.spheres["y"][-1, 0] - 0.01, speed * 0.002, 0.01)

    def test_springs(self):
        run = self.loaded("spring", STILL | {"Time/End time": 0.5})
        self.assert_close("y", run.spheres["y"][:, 0],
                          0.01 * np.exp(-1000 * self.speed() * run.time), 0.005)

        run = self.loaded("twist", STILL | {"Time/End time": 0.3})
        rate = run.spheres["wy"][0, 0] / 0.02
        self.assert_close("qy", run.spheres["qy"][:, 0],
                          -0.01 * np.expm1(-rate * run.time), 0.005)

    def test_fixed_steps(self):
        for load, step, words in [
            ("spring", 0.05, "an added load that acts as a spring"),
            ("wave", np.pi / 10, "an added load, which changes"),
            ("spring", 0.005, None), ("wave", 0.005, None),
        ]:
            run = self.loaded(
                load, STILL | {"Time/Step": step, "Time/End time": 4 * step})
            if words:
                self.assert_said_once(run, f"too long to follow {words}")
            else:
                self.assertEqual(run.stderr, "")


class RetryTest(LoadedTest):
    def assert_alike(self, run, reference):
        for prefix, scale in [("", 0.16), ("v", 0.16), ("w", 1)]:
            self.assert_close(f"{prefix}x", run.vectors(prefix)[-1],
                              reference.vectors(prefix)[-1], 0.002, scale)
        for name in ("strain", "shear_stress", "n1", "max_trace"):
            self.assert_close(
                name, run.flow[name][-1], reference.flow[name][-1], 0.003)

    def test_flow_that_fails_once(self):
        for changes, ranks in [({}, 2), ({"Method/Coupling": "published"}, 1)]:
            case = PAIR | changes | {"Time/End time": 0.6}
            run = self.loaded("faulty", case, ranks=ranks)
            reference = self.simulate(case)

            # The run goes back to its last copy, which is at most 16 steps old.
            row = np.argmax(run.flow["has_failed"])
            self.assertIn(np.argmax(reference.time >= 0.3) - row, range(-1, 16))
            self.assert_close("step", run.flow["step_size"][row],
                              reference.flow["step_size"][row] / 4, 1e-3)
            self.assert_alike(run, reference)

    def test_polymer_that_fails_in_long_steps(self):
        case = PAIR | {"Fluid/Model": "Brittle", "Time/End time": 0.6}
        run = self.simulate(case | {"Fluid/Longest interval": 0.01})
        reference = self.simulate(case)
        self.assertGreater(run.summary["steps"],
                           1.2 * reference.summary["steps"])
        self.assert_alike(run, reference)

    def test_giving_up(self):
        for changes in [{"Fluid/Longest interval": 1e-9},
                        {"Fluid/Longest interval": 0.01, "Time/Step": 0.02}]:
            run = self.simulate(
                PAIR | {"Fluid/Model": "Brittle"} | changes, status=1)
            self.assert_said_once(run, "no longer finite")
            self.assertEqual(len(run.time), 1)


class OwnModelTest(steady.ChannelTest):
    def test_steady_start(self):
        self.assert_steady(
            {"Fluid/Model": "Brittle"},
            steady.with_faster_relaxation(lambda x: 1 + x / 4), 1)

    def test_each_mode_relaxes_by_it(self):
        times, viscosities = [1.5, 0.2], [0.3, 0.5]
        flow = self.simulate(EMPTY_BOX | spectrum(times, viscosities) | {
            "Fluid/Model": "Brittle", "Time/End time": 3}).flow
        gradient = np.outer([1, 0, 0], [0, 0, 1])

        def change(_, values, time):
            x = values.reshape(3, 3)
            stretch = gradient @ (x + np.eye(3))
            relaxation = (1 + x.trace() / 4) * x / time
            return (stretch + stretch.T - relaxation).ravel()

        tau = sum(viscosity / time * solve_ivp(
            change, (0, 3), np.zeros(9), t_eval=flow["time"], args=[time],
            rtol=1e-9).y for time, viscosity in zip(times, viscosities))
        self.assert_close("shear", flow["shear_stress"], 0.2 + tau[2], 0.002)
        self.assert_close("N1", flow["n1"], tau[0] - tau[8], 0.002)


if __name__ == "__main__":
    unittest.main()
