"""The classifier, on paths whose outcome is known by construction."""

import unittest

import numpy as np

from constructed import BARRIER, ToolTest, pair, toy_encounter, write_run
from oldroyd_tools.classifier import classify, classify_path
from oldroyd_tools.results import Results

PERIODS = np.array([30.0, 20.0])
CRITICAL = np.sqrt(2 * BARRIER)
ENCOUNTERS = [  # height, friction, outcome
    (2.0, 0, "pass"), (1.02 * CRITICAL, 0, "pass"), (1.0, 0.1, "pass"),
    (0.25, 0, "return"), (0.98 * CRITICAL, 0, "return"),
    (0.65, 0.07, "tumble"), (0.7, 0.2, "tumble")]


def outcome(time, separation, periods=PERIODS):
    return classify_path(time, separation, periods).outcome.value


def orbit(reach, y=0.0, turns=2.0):
    """A bound pair, starting from its widest separation."""
    time = np.linspace(0, 2 * np.pi * turns, 400)
    return time, np.stack([-reach * np.cos(time), y * np.sin(time),
                           2 * np.sin(time)], axis=1)


class Paths(unittest.TestCase):
    def test_the_first_decision_is_right_and_stands(self):
        for height, friction, expected in ENCOUNTERS:
            with self.subTest(height=height, friction=friction):
                time, path = toy_encounter(height, friction)
                seen = [outcome(time[:n], path[:n])
                        for n in range(1, len(time), 10)]
                first = seen.index(expected)
                self.assertEqual(set(seen[:first]), {"undecided"})
                self.assertEqual(set(seen[first:]), {expected})

    def test_order_mirror_images_and_periodic_images_do_not_matter(self):
        for height, friction, expected in ENCOUNTERS:
            time, path = toy_encounter(height, friction)
            for changed in (-path, path * [-1, 1, 1], path + [60, -20, 0]):
                self.assertEqual(outcome(time, changed), expected)

    def test_jitter_in_the_plane_does_not_matter(self):
        random = np.random.default_rng(1)
        for height, friction, expected in ENCOUNTERS:
            time, path = toy_encounter(height, friction)
            path[:, ::2] += random.normal(0, 0.002, (len(path), 2))
            self.assertEqual(outcome(time, path), expected)

    def test_meeting_again_through_the_box_is_no_tumble(self):
        time, path = toy_encounter(2.0, end=12.5)
        again = np.vstack([path, path[-1] + (path - path[0])])
        trapped = orbit(3.0)[1] + [30, 0, 0]
        whole = np.vstack([again[again[:, 0] < 27], trapped])
        self.assertEqual(outcome(np.arange(len(whole)), whole), "pass")

    def test_a_receding_pair_meets_the_next_image(self):
        time, path = toy_encounter(0.7, 0.2)
        self.assertEqual(outcome(time, path, np.array([16.0, 20.0])), "tumble")

    def test_a_bound_pair_may_part_widely(self):
        for reach in (2.1, 3.4, 4.9, 7.0):
            self.assertEqual(outcome(*orbit(reach)), "tumble")

    def test_a_pass_is_decided_soon_after_five_radii(self):
        time, path = toy_encounter(2.0)
        soon = path[:, 0] < 5.3
        self.assertEqual(outcome(time[soon], path[soon]), "pass")

    def test_a_pair_that_stalls_or_retraces_is_undecided(self):
        time, path = toy_encounter(1.0)
        there = path[path[:, 0] < 3]
        for rest in (there[:-100:-1], there[[-1] * 99]):
            whole = np.vstack([there, rest])
            self.assertEqual(outcome(np.arange(len(whole)), whole), "undecided")

    def test_a_tumble_needs_a_retreat_of_half_a_radius(self):
        time, path = orbit(3.0)
        for retreat, expected in (0.4, "undecided"), (0.6, "tumble"):
            rows = time < np.pi + np.arccos(1 - retreat / 3)
            self.assertEqual(outcome(time[rows], path[rows]), expected)

    def test_a_pair_that_only_recedes_has_not_returned(self):
        path = np.linspace([3, 0, 1], [13, 0, 1], 101)
        self.assertEqual(outcome(np.arange(101), path), "undecided")

    def test_a_level_pair_has_parted_only_at_half_the_box(self):
        for end, expected in (14.9, "undecided"), (15.1, "pass"):
            path = np.linspace([-3, 2, 0], [end, 2, 0], 101)
            self.assertEqual(outcome(np.arange(101), path), expected)

    def test_kayaking_is_a_tilt_in_the_last_turn(self):
        def y_for(degrees):
            return 2 * np.tan(np.radians(degrees))

        self.assertEqual(outcome(*orbit(3.0, y_for(10))), "tumble")
        self.assertEqual(outcome(*orbit(3.0, y_for(20))), "kayak")
        time, path = orbit(3.0, y_for(40), turns=4)
        growth = np.exp(0.2 * (time - time[-1]))
        for factor, expected in (growth, "kayak"), (growth[::-1], "tumble"):
            changed = path.copy()
            changed[:, 1] *= factor
            self.assertEqual(outcome(time, changed), expected)


class Runs(ToolTest):
    def setUp(self):
        super().setUp()
        self.time, self.path = toy_encounter(0.7, 0.2, end=45)
        self.late = self.time > 20

    def verdict(self, **changes):
        return classify(Results(
            write_run(self.scratch, self.time, pair(self.path), **changes)))

    def assert_distrusted(self, reason, **changes):
        verdict = self.verdict(**changes)
        self.assertEqual(verdict.outcome, "undecided")
        self.assertFalse(verdict.trusted)
        self.assertIn(reason, verdict.reason)

    def test_a_sound_run_is_trusted_despite_small_or_lone_jumps(self):
        spin = 0.5 + 0.01 * (-1)**np.arange(self.time.size) - 0.2 * self.late
        verdict = self.verdict(spheres={"wy": spin[:, None]},
                               flow={"max_trace": 3 + 2 * self.time})
        self.assertEqual(verdict.outcome, "tumble")

    def test_a_brief_zigzag_or_a_fast_start_is_trusted(self):
        brief = np.full(self.time.size, 0.5)
        brief[[400, 402]] = 0.7
        for spin in brief, 0.5 + 3 * np.exp(-self.time):
            verdict = self.verdict(spheres={"wy": spin[:, None]})
            self.assertEqual(verdict.outcome, "tumble")

    def test_the_earliest_sign_is_named(self):
        self.assert_distrusted(
            "t = 20.05: a sphere spins", spheres={"wx": 3 * self.late[:, None]},
            flow={"min_eigenvalue": 30 - self.time})

    def test_a_half_written_step_is_left_out(self):
        self.verdict()
        table = self.scratch / "spheres.csv"
        table.write_text(table.read_text()[:-40])
        results = Results(self.scratch)
        self.assertEqual(results.time.size, self.time.size - 1)
        self.assertEqual(classify(results).outcome, "tumble")

    def test_a_failed_run(self):
        self.assert_distrusted("failed", summary={"status": "failed"})

    def test_each_sign_of_instability(self):
        late = self.late[:, None]
        zigzag = 0.1 * (-1)**np.arange(self.time.size)[:, None] * late
        self.assert_distrusted("zigzag", spheres={"wy": 0.5 + zigzag})
        self.assert_distrusted("zigzag", spheres={"vz": 0.1 * zigzag})
        self.assert_distrusted("spins", spheres={"wx": 3.0 * late})
        self.assert_distrusted("finite",
                               spheres={"vx": np.where(late, np.nan, 0)})
        self.assert_distrusted("t = 20.05: the polymer's stretch",
                               flow={"max_trace": 8 + 16 * self.late})
        self.assert_distrusted("positive definite",
                               flow={"min_eigenvalue": 0.5 - self.late})

    def test_reversed_shear_has_no_outcome(self):
        verdict = self.verdict(flow={"shear_rate": 1 - 2.0 * self.late})
        self.assertEqual(verdict.outcome, "undecided")


if __name__ == "__main__":
    unittest.main()
