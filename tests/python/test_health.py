"""A run notices an instability, and mends it or stops.

The loads of ../extended_program.cc depend on the last step's velocity, and so
are unstable in a way that the automatic step cannot foresee.
"""

import unittest

import numpy as np

from oldroyd_tools.soak.health import complaints
from paraview_files import list_series
from running import PAIR, ProgramTest
from test_extended import LoadedTest, setUpModule  # noqa: F401

SHEARED = {"Spheres/Centers": "0, 0.01, 0", "Spheres/Densities": 0,
           "Fluid/Retardation time": 0.9}
HEAVY = SHEARED | {"Spheres/Densities": 10}


class RecoveryTest(LoadedTest):
    def test_shorter_steps_mend_a_zigzag(self):
        # With grad-div, this case happens to ring in three steps, not two.
        case = HEAVY | {"Time/End time": 2, "Output/Field interval": 0.1,
                        "Method/Grad-div": 0}
        run = self.loaded("brake", case, ranks=2)
        self.assert_said_once(run, "goes back")
        self.assertIn("sphere 0", run.stderr)
        self.assertIn("goes back", run.warnings[-1])

        # What was thrown away has left no trace.
        self.assertEqual(run.summary["steps"], len(run.time) - 1)
        self.assert_close("times", run.time, np.cumsum(run.flow["step_size"]),
                          1e-12)
        self.assert_close("snapshots", list_series(run, "fields")[0],
                          np.arange(21) / 10, 1e-9)
        short = self.loaded("brake", case | {"Time/Step": 0.002})
        self.assertNotIn("zigzag", short.stderr)
        for name in "shear_stress", "n1":
            self.assert_close(name, run.flow[name][-1], short.flow[name][-1],
                              0.002)
        self.assert_close("y", run.spheres["y"][-1], short.spheres["y"][-1],
                          0.02)

    def assert_stops(self, load, case, *words):
        """It does so soon after t = 0.3, and can resume from before."""
        run = self.loaded(load, case, name="job", status=1)
        self.assert_said_once(run, "The run failed")
        for word in "At t = 0.", "sphere 0", *words:
            self.assertIn(word, run.failure)
        self.assertLess(len(run.time), 300)

        resumed = self.loaded("steady", case, "--resume", name="job")
        self.assertRegex(resumed.log, r"Resuming at time 0\.")
        self.assertLess(abs(resumed.spheres["vy"]).max(), 0.1)

    def test_a_zigzag_at_any_step_stops_the_run(self):
        self.assert_stops("brake", SHEARED, "also with shorter steps",
                          "added loads")

    def test_an_oscillation_does_not_hide_it(self):
        self.assert_stops("brake", HEAVY | {"Time/Step": 0.015,
                                            "Flow/Shear rate": "cos(12*t)"},
                          "zigzag")

    def test_a_resumed_run_keeps_its_shorter_steps(self):
        case = HEAVY | {"Time/End time": 1.2, "Output/Field interval": 0.6}
        whole = self.loaded("brake", case)
        self.loaded("brake", case | {"Time/End time": 0.6}, name="job")
        parts = self.loaded("brake", case, "--resume", name="job")
        self.assert_close("times", parts.time, whole.time, 1e-9)

    def test_a_runaway_stops_it(self):
        self.assert_stops("thrust", SHEARED, "the step collapses")

    def test_a_fixed_step_is_blamed(self):
        self.assert_stops("brake", HEAVY | {"Time/Step": 0.015},
                          "Lower Time/Step")

    def test_a_growing_stress_stops_it(self):
        # In one step, the gradient strains the bare solvent tenfold. With
        # grad-div, the velocities would show it before the stresses.
        run = self.simulate(PAIR | {
            "Flow/Pressure gradient": "if(t<0.1, 0, 100)", "Time/Step": 0.004,
            "Fluid/Retardation time": 0.02, "Method/Grad-div": 0}, status=1)
        self.assertRegex(run.failure,
                         r"after t = 0\.0.* stresses.*Lower Time/Step")

    def test_a_leap_stops_it(self):
        # A polymer that is far stiffer than the solvent, and explicit.
        run = self.simulate(PAIR | {
            "Time/Scheme": "Lie", "Time/Step": 0.05, "Spheres/Densities": 0,
            "Fluid/Relaxation time": 0.1, "Fluid/Retardation time": 0.002},
            status=1)
        self.assertRegex(run.failure, "At t = .* leap.*Lower Time/Step")

    def test_a_load_that_sets_in_at_a_place_is_no_trouble(self):
        run = self.loaded("edge", SHEARED | {"Spheres/Centers": "0, 0, 0.2",
                                             "Fluid/Retardation time": 0.1})
        self.assertGreater(run.spheres["vy"].max(), 2)
        self.assertNotIn("goes back", run.stderr)


class JumpTest(ProgramTest):
    def test_jumps_of_the_forcing_are_no_trouble(self):
        forcing = {"Flow/Shear rate": "if(t<0.2, 0.01, if(t<0.4, 5, -5))",
                   "Flow/Mean velocity": "if(t<0.5, 0, 3)",
                   "Flow/Pressure gradient": "if(t<0.6, 0, 2)",
                   "Time/End time": 0.7}
        for fluid in [{"Fluid/Retardation time": 0.02},
                      {"Fluid/Inertia": "true"},
                      {"Fluid/Model": "Newtonian", "Spheres/Densities": 100}]:
            for step in "auto", 0.004:
                with self.subTest(fluid, step=step):
                    run = self.simulate(PAIR | forcing | fluid
                                        | {"Time/Step": step})
                    self.assertNotRegex(run.stderr, "zigzag|goes back")

    def test_nor_is_a_fast_flow_after_a_long_slow_one(self):
        run = self.simulate({
            "Spheres/Centers": "0, 0, 0", "Fluid/Model": "Newtonian",
            "Flow/Shear rate": "if(t<1e4, 1e-4, 100)", "Fluid/Density": 0,
            "Time/End time": 10000.1})
        self.assertGreater(sum(run.time > 1e4), 200)
        self.assertEqual(run.warnings, [])

    def test_a_flow_that_dies_out_is_no_trouble(self):
        run = self.simulate(PAIR | {"Flow/Shear rate": "if(t<0.3, 1, 0)",
                                    "Fluid/Relaxation time": 0.1,
                                    "Time/End time": 6})
        self.assertNotRegex(run.stderr, "zigzag|goes back")
        self.assertEqual(complaints(run), [])


class WarningsTest(ProgramTest):
    def test_the_summary_lists_them_across_a_resume(self):
        def printed(run):
            return [line.removeprefix("Warning: ")
                    for line in run.stderr.splitlines()]

        case = {"Spheres/Radii": 0.15, "Time/End time": 0.05,
                "Spheres/Centers": "0, 0, 0; 0, 0.301, 0"}
        first = self.simulate(case, name="job")
        self.assertEqual(len(first.warnings), 3)
        self.assertEqual(first.warnings, printed(first))
        second = self.simulate(case | {"Time/End time": 0.1}, "--resume",
                               name="job", ranks=2)
        self.assertEqual(second.warnings[:3], first.warnings)


if __name__ == "__main__":
    unittest.main()
