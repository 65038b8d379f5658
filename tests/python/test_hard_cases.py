"""Narrow films, rough contacts, and extremes of density and of the step."""

import unittest

import numpy as np

from hard_cases import HardCaseTest, time_mean


def opening_speeds(run):
    """Of a pair, or of one sphere's gap to the lower wall."""
    if run.sphere_count == 1:
        return run.spheres["vz"][:, 0]
    r, v = (np.diff(run.vectors(prefix), axis=1)[:, 0] for prefix in ("", "v"))
    return (r * v).sum(1) / np.linalg.norm(r, axis=1)


class FilmTest(HardCaseTest):
    def test_a_sphere_nears_a_wall_slowly(self):
        run = self.run_healthy("wall-slider")
        self.assertLess(abs(run.spheres["vz"]).max(), 0.05)
        self.assertLess(run.flow["min_gap"][-1], run.flow["min_gap"][0] / 2)

    def test_a_pair_gets_no_kick(self):
        run = self.run_healthy("fene-film-kick")
        self.assertLess(run.flow["min_gap"].min(), 0.01 * run.radii[0])
        self.assertLess(np.linalg.norm(run.vectors("v"), axis=-1).max(), 0.2)

    def test_a_pair_passes_at_high_wi(self):
        run = self.run_healthy("fene-film-crash")
        self.assertLess(abs(run.flow["shear_stress"]).max(), 1)


class RoughTest(HardCaseTest):
    def test_a_dense_crowd_needs_no_shorter_step(self):
        auto = self.run_healthy("rough-crowd-chatter")
        step = np.median(auto.flow["step_size"]) / 10
        short = self.run_healthy("rough-crowd-chatter", {"Time/Step": step})
        a, b = ([time_mean(run, name, 0.3)
                 for name in ("shear_stress", "n1", "n2")]
                for run in (auto, short))
        self.assert_close("viscosity", a[0], b[0], 0.02)
        self.assert_close("N1 and N2", a[1:], b[1:], 0.08)
        self.assert_close("twice the cells", a, [10.98, 6.89, -7.49], 0.04)

        plain = self.run_healthy("rough-crowd-chatter", {"Method/Grad-div": 0})
        self.assert_close("without grad-div", [
            time_mean(plain, name, 0.3) for name in ("shear_stress", "n1", "n2")
        ], [11.2, 7.8, -8.4], 0.02)

    def test_a_bed_comes_to_rest(self):
        # The default packs this bed otherwise, and leaves N2 a ripple of 1%.
        run = self.run_healthy("rough-bed-chatter", {"Time/End time": 70,
                                                     "Method/Grad-div": 0})
        speeds = np.linalg.norm(run.vectors("v"), axis=-1).max(1)
        late = run.time > 65
        self.assertLess(speeds[late].max(), 1e-3 * speeds.max())
        self.assertLess(np.ptp(run.flow["n2"][late]), 1e-3)
        self.assertLessEqual(np.median(run.flow["iterations"][late]), 3)

    def test_platelets_settle_without_chatter(self):
        run = self.run_healthy("rough-bed-chatter-platelets")
        self.assertLess(run.flow["n2"][run.time > 5].max(), 0)
        self.assertLessEqual(np.median(run.flow["iterations"]), 4)

    def test_an_impact_has_no_rebound(self):
        for name, end in ("rough-rebound", 1.7), ("rough-rebound-shear", 1.7):
            with self.subTest(name):
                run = self.run_healthy(name, {"Time/End time": end})
                roughness = run.numbers("Spheres/Roughness")[0]
                self.assert_close("gap", run.flow["min_gap"].min(), roughness,
                                  1e-6)
                speeds = opening_speeds(run)
                self.assertLess(speeds.max(), -0.02 * speeds.min())

    def test_the_minimal_gap_tells_when_it_acts(self):
        run = self.run_case("pole-vault", {"Time/End time": 6})
        self.assert_said_once(run, "the minimal gap has moved sphere 0")
        rough = self.run_case("pole-vault", {"Time/End time": 6,
                                             "Spheres/Roughness": 0.001})
        self.assertEqual(rough.warnings, [])


class ExtremesTest(HardCaseTest):
    def test_a_massless_rod_rises_steadily(self):
        run = self.run_case("light-rod")
        speed = run.spheres["vx"][:, 0]
        self.assertGreater(np.diff(speed).min(), 0)
        self.assert_close("speed", speed[-1], 0.036, 0.05)

    def test_other_massless_shapes_do_too(self):
        for axes in "0.56, 0.07, 0.07", "0.36, 0.36, 0.09", "0.08, 0.08, 0.08":
            with self.subTest(axes):
                run = self.run_case("light-rod", {
                    "Spheres/Semi-axes": axes, "Fluid/Viscosity": 0.002})
                speed = run.spheres["vx"][:, 0]
                self.assertGreater(np.diff(speed[run.time > 0.5]).min(), 0)

    def test_lie_keeps_a_fast_modes_viscosity(self):
        # Poiseuille's 1/12, less the trapezoidal rule's error on 16 cells.
        run = self.run_case("lie-fast-mode")
        self.assert_close("flow rate", run.flow["flow_rate"][-1],
                          (1 - 1 / 16**2) / 12, 1e-4)

    def test_the_wall_stress_is_periodic_also_late(self):
        # Long steps lead up to the time at which short ones are 1e-6 of it.
        self.run_case("wall-stress-late", {"Time/Step": 0.25,
                                           "Time/End time": 990})
        flow = self.run_case("wall-stress-late", {}, "--resume").flow
        late = flow["time"][flow["time"] > 999]
        a, b = (np.interp(times, flow["time"], flow["wall_stress"])
                for times in (late, late - 2 * np.pi))
        self.assert_close("a period apart", a, b, 1e-4)

    def test_the_step_follows_the_speed_that_is_reached(self):
        run = self.run_case("heavy-sphere-step")
        self.assertGreater(run.flow["step_size"].mean(), 0.015)
        self.assert_close("free fall", np.interp(
            0.6, run.time, run.spheres["vz"][:, 0]), -0.6, 0.02)


if __name__ == "__main__":
    unittest.main()
