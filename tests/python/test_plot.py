"""contrib/plot, on constructed output directories."""

import re
import unittest

import numpy as np
from PIL import Image

from constructed import TIME, ToolTest, pair, still, toy_encounter, write_run
from oldroyd_tools import curves, drawing, plot, rheology, run_figures
from oldroyd_tools.results import Results
from oldroyd_tools.undisturbed import local_shear_rate


class Plot(ToolTest):
    def figures(self):
        return {path.stem for path in self.scratch.glob("*.png")}

    def note_change(self, time, text):
        file = self.scratch / "parameters.prm"
        file.write_text(f"# Changed at time {time}: {text}\n{file.read_text()}")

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

    def test_alignment_shows_each_sphere_in_both_periods(self):
        centers = np.array([[-0.4, 0.1, 0], [0.1, -0.2, 0], [7.3, 0.3, 0]])
        run = Results(write_run(self.scratch, TIME, still(centers),
                                settings={"Domain/Size": "2, 1, 1"}))
        above = run_figures.alignment(run).axes[0]
        middles = ((disk.xy.min(0) + disk.xy.max(0)) / 2
                   for disk in above.patches)
        shown = [(x, y) for x, y in middles if 0 <= x < 4 and abs(y) < 0.5]
        np.testing.assert_allclose(
            sorted(shown), [(0.1, -0.2), (1.3, 0.3), (1.6, 0.1),
                            (2.1, -0.2), (3.3, 0.3), (3.6, 0.1)], atol=1e-9)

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

    def test_the_mean_viscosity_is_steady_or_says_why_not(self):
        def mean(stress, flow=(), **changes):
            changes["flow"] = {"shear_stress": stress, **dict(flow)}
            run = Results(write_run(self.scratch, TIME, still([0, 0, 0]),
                                    **changes))
            return plot.steady_relative_viscosity(run, None)

        settled = mean(2 - 40 * np.exp(-1.5 * TIME))
        self.assertLess(abs(settled.value - 2), settled.error)
        self.assertLess(settled.error, 1e-3)
        for found, reason in [
                (mean(2 - np.exp(-TIME / 5)), "drifts"),
                (mean(2 + 1e8 * (TIME > 9)), "blows up at t = 9"),
                (mean(2, summary={"status": "failed"}), "the run failed"),
                (mean(TIME, flow={"shear_rate": TIME}), "changes until")]:
            self.assertRegex(plot.describe_mean("", found),
                             f"No steady mean.*{reason}")

        stepped = np.where(TIME > 7, 3, 1)
        self.assertAlmostEqual(
            mean(stepped**2, flow={"shear_rate": stepped}).value, 3)
        bingham = {"Fluid/Model": "Herschel-Bulkley", "Fluid/Yield stress": 4,
                   "Fluid/Consistency": 3, "Fluid/Power-law index": 0.5}
        self.assertAlmostEqual(
            mean(15, flow={"shear_rate": 4}, settings=bingham).value, 1.5)

    def test_a_channel_in_meters_shows_the_local_rate_and_the_way(self):
        time, gap, speed = 0.01 * TIME, 50e-6, 0.01
        centers = time[:, None, None] * [speed, 0, -1e-5] + [0, 0, 1e-5]
        run = Results(write_run(
            self.scratch, time, centers,
            flow={"shear_rate": 0, "flow_rate": speed * gap**2},
            settings={"Domain/Size": f"{gap}, {gap}, {gap}",
                      "Spheres/Radii": 5e-6, "Flow/Pressure gradient": -1}))
        motion, paths = run_figures.motion(run), run_figures.paths(run, "")
        np.testing.assert_allclose(motion.axes[0].lines[-1].get_ydata(),
                                   -6 * speed * centers[:, 0, 2] / gap**2)
        np.testing.assert_allclose(paths.axes[1].lines[0].get_xydata(),
                                   centers[:, 0, ::2])
        drawing.render(paths)
        for panel in paths.axes:
            boxes = [label.get_window_extent()
                     for label in panel.get_xticklabels()]
            self.assertFalse(any(map(lambda a, b: a.overlaps(b), boxes,
                                     boxes[1:])))

    def test_the_local_rate_in_a_pipe_is_poiseuilles(self):
        run = Results(write_run(
            self.scratch, TIME, still([[0, 0.1, 0.3], [0, -0.2, -0.1]]),
            flow={"shear_rate": 0, "flow_rate": 3 * np.pi / 4},
            settings={"Domain/Size": "3, 1, 1", "Flow/Mean velocity": 1,
                      "Domain/Cross-section": "ellipse",
                      "Flow/Pressure gradient": -1}))
        np.testing.assert_allclose(local_shear_rate(run)[0],
                                   -32 * np.array([0.3, -0.1]), rtol=0.005)

    def test_a_sweep_is_drawn_against_its_numbers(self):
        table = self.scratch / "sweep.csv"
        table.write_text(
            "name,Fluid/Model,Flow/Shear rate,time,viscosity,viscosity_error\n"
            "a,PTT,10,1,2,0.1\nb,PTT,2,1,3,\nc,Giesekus,2,1,4,0.2\n"
            "d,Giesekus,10,,,\n")
        first, second = curves.draw_sweep(table).axes[0].containers
        self.assertEqual(first.get_label(), "Model = PTT")
        np.testing.assert_array_equal(first[0].get_xydata(), [[2, 3], [10, 2]])
        np.testing.assert_array_equal(second[0].get_xydata(), [[2, 4]])
        self.assertIn("sweep.png", self.call("plot", self.scratch))

    def test_the_third_harmonic_of_a_cubic_law_under_either_control(self):
        # cos^3 = (3 cos t + cos 3t) / 4
        time = np.linspace(0, 40, 4001)
        wave, cubic = np.cos(time), np.cos(time) + np.cos(time)**3
        for rate, stress, has_set_stress in (wave, cubic, 0), (cubic, wave, 1):
            fit = rheology.oscillatory_moduli(
                {"time": time, "shear_rate": rate, "shear_stress": stress,
                 "wall_stress": stress}, 0, has_set_stress)
            np.testing.assert_allclose(fit.harmonics[:4], [1, 0, 1 / 7, 0],
                                       atol=1e-4)
            self.assertAlmostEqual(fit.loss, (7 / 4, 4 / 7)[has_set_stress], 4)

    def test_means_leave_out_the_fluid_before_a_resume(self):
        write_run(self.scratch, TIME, still([0, 0, 0]),
                  flow={"shear_stress": np.where(TIME > 8, 2.2, 1.5)},
                  settings={"Fluid/Viscosity": 2})
        self.note_change(8, "Fluid/Viscosity: 1 -> 2")
        alone = write_run(self.scratch / "alone", TIME, still([]))
        self.assertIn("run: 1.1\n", self.call("plot", self.scratch))
        self.assertIn("in different ways",
                      self.call("plot", self.scratch, "--reference", alone))

    def test_moduli_leave_out_the_fluid_before_a_resume(self):
        time = np.linspace(0, 100, 5001)
        write_run(self.scratch, time, still([], time), flow={
            "strain": np.sin(time), "shear_rate": np.cos(time),
            "shear_stress": np.where(time > 75, 3, 1) * np.sin(time)})
        self.note_change(75, "Fluid/Relaxation time: 1 -> 2")
        printed = re.search(r"G' = (.*?),", self.call("plot", self.scratch))
        self.assertAlmostEqual(float(printed[1]), 3, 3)

    def test_a_channel_that_a_resume_has_stopped_keeps_its_flow_rate(self):
        write_run(self.scratch, TIME, still([]))
        self.note_change(5, "Flow/Pressure gradient: -8 -> 0")
        figure = run_figures.stresses(Results(self.scratch))
        self.assertEqual(figure.axes[-1].get_ylabel(), "flow rate")

    def test_parts_of_steps_are_passed_over(self):
        centers = np.arange(9).reshape(3, 3)
        write_run(self.scratch, TIME[:5], still(centers, TIME[:5]))
        table = self.scratch / "spheres.csv"
        header, *rows = table.read_text().splitlines(keepends=True)
        for first in range(15):
            for lost in range(first, first + 1), range(first, first + 3):
                table.write_text(header + "".join(
                    row for i, row in enumerate(rows) if i not in lost
                ) + "0.5,0,1,\n")
                steps = sorted({*range(5)} - {i // 3 for i in lost})
                results = Results(self.scratch)
                np.testing.assert_array_equal(results.time, TIME[steps])
                self.assertTrue((results.vectors() == centers).all())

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

    def test_warnings_and_a_failure_are_repeated_and_drawn(self):
        def stresses(**summary):
            write_run(self.scratch, TIME, still([]), summary=summary)
            printed = self.call("plot", self.scratch)
            with Image.open(self.scratch / "stresses.png") as image:
                return printed, image.height

        printed, plain = stresses()
        self.assertNotIn("Warning", printed)
        self.assertEqual(Results(self.scratch).warnings, [])

        # Matplotlib would take the dollars for a formula, and refuse it.
        warnings = ["The grid is coarse.", r"$\\ x^$" + 100 * " and so on"]
        printed, noted = stresses(status="failed", message="It blew up.",
                                  warnings=warnings)
        for text in warnings:
            self.assertIn(f"Warning: {text}\n", printed)
        self.assertIn("The run failed: It blew up.\n", printed)
        self.assertGreater(noted, plain)

    def test_the_note_on_a_figure_stays_short(self):
        note = plot.footnote(9 * ["Warning: " + 50 * "word "], 80).splitlines()
        self.assertEqual(len(note), 4)
        self.assertLessEqual(max(map(len, note)), 80)
        self.assertIn("6 more", note[-1])

    def test_the_late_mean_weighs_uneven_steps(self):
        time = np.array([0, 2, 5, 5.1, 5.2, 10])
        self.assertAlmostEqual(rheology.late_mean(time, time), 7.5)

    def test_a_directory_without_results_is_refused(self):
        self.assertIn("no flow.csv", self.call("plot", self.scratch, status=2))


if __name__ == "__main__":
    unittest.main()
