"""contrib/plot, on constructed output directories."""

import re
import unittest

import numpy as np

from constructed import TIME, ToolTest, pair, still, toy_encounter, write_run
from oldroyd_tools import rheology
from oldroyd_tools.results import Results


class Plot(ToolTest):
    def figures(self):
        return {path.stem for path in self.scratch.glob("*.png")}

    def test_two_spheres(self):
        time, separation = toy_encounter(2.0, end=10)
        write_run(self.scratch, time, pair(separation))
        self.assertIn("Outcome: pass", self.call("plot", self.scratch))
        self.assertEqual(self.figures(),
                         {"paths", "motion", "stresses", "viscosity"})

    def test_moduli_of_a_maxwell_fluid_on_uneven_steps(self):
        w = 2.0
        storage, loss = w**2 / (1 + w**2), w / (1 + w**2)
        time = 21 * np.linspace(0, 1, 2000)**1.3
        strain, rate = np.sin(w * time), w * np.cos(w * time)
        stress = storage * strain + loss * (rate / w - np.exp(-time))
        write_run(self.scratch, time, still([], time), flow={
            "strain": strain, "shear_rate": rate, "shear_stress": stress})
        printed = re.search(r"G' = (.*), G'' = (.*) at angular frequency (.*)",
                            self.call("plot", self.scratch))
        np.testing.assert_allclose([float(n) for n in printed.groups()],
                                   [storage, loss, w], rtol=1e-3)
        self.assertEqual(self.figures(), {"stresses", "moduli"})

    def test_other_flows_have_no_moduli(self):
        for rate in (1 + 0 * TIME, 0 * TIME, np.sign(5 - TIME),
                     np.sign(np.sin(3 * TIME))):
            self.assertIsNone(rheology.oscillatory_moduli(
                {"time": TIME, "shear_rate": rate, "shear_stress": rate}))

    def test_relative_viscosity_of_a_suspension(self):
        centers = np.random.default_rng(1).uniform(-0.4, 0.4, (20, 3))
        write_run(self.scratch, TIME, still(centers),
                  flow={"shear_rate": 2, "shear_stress": 9},
                  settings={"Fluid/Viscosity": 3})
        self.assertIn("run: 1.5\n", self.call("plot", self.scratch))
        self.assertEqual(self.figures(),
                         {"motion", "stresses", "viscosity", "concentration"})
        alone = write_run(self.scratch / "alone", TIME, still([]),
                          flow={"shear_stress": 4})
        self.assertIn("run: 2.25\n",
                      self.call("plot", self.scratch, "--reference", alone))

    def test_concentration_counts_spherical_caps(self):
        write_run(self.scratch, TIME, still([[0, 0, 0.05], [1, 0, -0.3]]),
                  settings={"Spheres/Radii": "0.1, 0.2"})
        profile = rheology.concentration(Results(self.scratch),
                                         np.array([-0.5, 0, 0.5]))
        cap = np.pi * 0.05**2 * (3 * 0.1 - 0.05) / 3
        ball = 4 / 3 * np.pi * 0.1**3
        np.testing.assert_allclose(3 * profile[0], [8 * ball + cap, ball - cap])

    def test_one_sphere_and_one_step_once_installed(self):
        command = self.install("plot")
        write_run(self.scratch, TIME[:1], still([0, 0, 0], TIME[:1]))
        self.assertIn("velocity: 0.5\n", self.call(command, self.scratch))

    def test_a_users_own_parameter_file_is_passed_over(self):
        write_run(self.scratch, TIME, still([0, 0, 0]))
        usual = self.scratch / "parameters.prm"
        usual.rename(self.scratch / "parameters.saved.prm")
        usual.write_text("subsection Spheres\n  set Centers =\nend\n")
        self.assertEqual(Results(self.scratch).sphere_count, 1)
        usual.write_text("# Saved by oldroyd_spheres with the results of a "
                         "run.\n" + usual.read_text())
        self.assertEqual(Results(self.scratch).sphere_count, 0)

    def test_the_late_mean_weighs_uneven_steps(self):
        time = np.array([0, 2, 5, 5.1, 5.2, 10])
        self.assertAlmostEqual(rheology.late_mean(time, time), 7.5)

    def test_a_directory_without_results_is_refused(self):
        self.assertIn("no flow.csv", self.call("plot", self.scratch, status=2))


if __name__ == "__main__":
    unittest.main()
