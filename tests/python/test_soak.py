"""contrib/soak: its checks on constructed runs, its cases, and a short soak."""

import json
import unittest

import numpy as np
from scipy.spatial.transform import Rotation

from constructed import RADIUS, ToolTest, still, write_run
from oldroyd_tools.launch import UserError
from oldroyd_tools.results import Results
from oldroyd_tools.soak.gaps import ellipsoid_gap
from oldroyd_tools.soak.health import complaints
from oldroyd_tools.soak.plan import Sample

TIME = np.linspace(0, 10, 401)
ALTERNATING = (-1.0)**np.arange(TIME.size)
LATE = 1.0 * (TIME > 5)
NO_INERTIA = {"Fluid/Density": 0}


def integral(values, time=TIME):
    steps = np.diff(time) * (values[1:] + values[:-1]) / 2
    return np.concatenate([[0], np.cumsum(steps)])


class Checks(ToolTest):
    """By default, a sphere rests and spins in a shear rate and stress of 1."""

    def assert_finds(self, expected, centers=(0, 0, 0), time=TIME, flow=(),
                     **changes):
        flow = {"step_size": np.diff(time, prepend=0), **dict(flow)}
        write_run(self.scratch, time, still(centers, time), flow=flow,
                  **changes)
        found = complaints(Results(self.scratch))
        self.assertEqual([text.partition(":")[0] for text in found], expected,
                         found)
        return found

    def moving(self, axis, velocity, start=0):
        return {axis: start + integral(velocity)[:, None],
                f"v{axis}": velocity[:, None]}

    def test_smooth_changes_and_the_grids_ripple_are_healthy(self):
        self.assert_finds(
            [], flow={"n1": 3 * np.sin(TIME),
                      "shear_stress": 1 + 0.005 * ALTERNATING},
            spheres=self.moving("y", RADIUS * (np.sin(3 * TIME)
                                               + 0.01 * ALTERNATING)))

    def test_zigzags(self):
        self.assert_finds(["stress zigzag"],
                          flow={"n2": 0.02 * ALTERNATING * LATE})
        found = self.assert_finds(
            ["velocity zigzag"],
            spheres=self.moving("z", 0.05 * RADIUS * ALTERNATING * LATE))
        self.assertIn("vz of body 0", found[0])

    def test_a_small_spike_is_no_zigzag(self):
        self.assert_finds([], flow={"n2": 0.3 * (TIME == 5)})

    def test_leaps(self):
        self.assert_finds(["stress leap"], flow={"n1": LATE})
        self.assert_finds(["velocity leap"],
                          spheres=self.moving("x", 2 * RADIUS * LATE))

    def test_a_jump_of_the_forcing_excuses_its_own_leap_alone(self):
        rate = 1 - 2 * LATE
        flow = {"shear_rate": rate, "shear_stress": rate, "wall_stress": rate}
        spheres = self.moving("x", 0.3 * rate)
        self.assert_finds([], flow=flow, spheres=spheres)
        self.assert_finds(["stress leap"], flow=flow | {"n1": 1.0 * (TIME > 6)},
                          spheres=spheres)

    def test_an_impact_excuses_a_spike_only_with_inertia(self):
        # It stops at the wall, and the wall takes its momentum in one step.
        velocity, density = -0.15 * (TIME < 5), 1000
        landing = 0.001 + RADIUS - 0.5
        spheres = self.moving("z", velocity, landing - integral(velocity)[-1])
        momentum = density * 4 / 3 * np.pi * RADIUS**3 * 0.15
        flow = {"n2": -momentum / TIME[1] / (3 * 2) * (TIME == 5)}
        for densities, expected in (density, []), (0, ["stress leap"]):
            self.assert_finds(expected, flow=flow, spheres=spheres, settings={
                "Spheres/Roughness": 0.001, "Spheres/Densities": densities})

    def test_a_collapsed_step_but_not_a_few_short_ones(self):
        for count, expected in (40, []), (150, ["step collapse"]):
            time = np.concatenate([TIME, 10 + 1e-7 * np.arange(1, count)])
            self.assert_finds(expected, time=time)

    def test_motion_that_is_not_the_integral_of_the_velocity(self):
        self.assert_finds(["displacement drift"],
                          spheres={"z": 0.02 * RADIUS * TIME[:, None]})
        self.assert_finds(["rotation drift"], spheres={"wy": 0.52})

    def test_rotation_about_a_turning_axis(self):
        turns = (Rotation.from_rotvec(np.outer(TIME, [0, 0, 0.7]))
                 * Rotation.from_rotvec(np.outer(TIME, [0.5, 0, 0])))
        names = ["qx", "qy", "qz", "qw", "wx", "wy", "wz"]
        values = [*turns.as_quat().T, 0.5 * np.cos(0.7 * TIME),
                  0.5 * np.sin(0.7 * TIME), 0.7 + 0 * TIME]
        self.assert_finds([], spheres={
            name: value[:, None] for name, value in zip(names, values)})

    def test_gaps_below_the_roughness_at_a_wall_and_across_a_face(self):
        for gap, expected in (0.001, []), (0.0009, ["overlap"]):
            for centers in ([0, 0, 0.4 - gap],
                            [1.4, 0, 0, 6 - 1.4 + gap, 0, 0]):
                self.assert_finds(expected, centers,
                                  settings={"Spheres/Roughness": 0.001})

    def test_rods_that_turn_into_each_other(self):
        for distance, expected in (0.401, []), (0.399, ["overlap"]):
            self.assert_finds(expected, [0, 0, 0, distance, 0, 0],
                              settings={"Spheres/Semi-axes": "0.2, 0.1, 0.1"})

    def test_gaps_of_ellipsoids_that_were_laid_at_known_distances(self):
        random = np.random.default_rng(1)
        axes = (Rotation.random(1000, random).as_matrix()
                * random.uniform(1, 8, (1000, 1, 3))).reshape(2, 500, 3, 3)
        forms = axes @ axes.swapaxes(-1, -2)
        normal = Rotation.random(500, random).apply([1, 0, 0])
        tips = np.einsum("bpij,pj->bpi", forms, normal)
        tips /= np.sqrt((tips * normal).sum(-1, keepdims=True))
        gaps = 10**random.uniform(-6, 0, 500)
        apart = tips.sum(0) + gaps[:, None] * normal
        np.testing.assert_allclose(ellipsoid_gap(apart, *forms), gaps,
                                   rtol=0, atol=1e-9)

    def test_a_drive_may_take_back_only_what_was_stored(self):
        dips = {"wall_stress": 0.5 + np.cos(TIME)}
        self.assert_finds(["negative power"], flow=dips, settings=NO_INERTIA)
        elastic = {"max_trace": 3 + TIME}
        self.assert_finds([], flow=dips | elastic, settings=NO_INERTIA)
        self.assert_finds(["negative work"], settings=NO_INERTIA,
                          flow={"wall_stress": np.cos(TIME)} | elastic)

    def test_a_heavy_body_must_not_rise(self):
        for velocity, expected in (-0.01, []), (0.01, ["negative work"]):
            self.assert_finds(
                expected, flow={"shear_rate": 0},
                spheres=self.moving("z", velocity + 0 * TIME),
                settings={"Spheres/Densities": 2, "Flow/Gravity": "0, 0, -5"})

    def test_numbers_that_are_not_finite(self):
        self.assert_finds(["not finite at t = 5.025"],
                          flow={"n1": np.where(LATE, np.nan, 0)})

    def test_a_run_that_cannot_be_checked_is_not_called_healthy(self):
        with self.assertRaisesRegex(UserError, "Flow/Mean velocity"):
            self.assert_finds([], settings={"Flow/Mean velocity": "sin(t)"})


class Cases(unittest.TestCase):
    def test_a_case_depends_on_its_seed_alone(self):
        def files(seeds):
            return {seed: Sample(seed).parameter_file(20) for seed in seeds}

        self.assertEqual(files(range(50)), files(reversed(range(50))))
        self.assertEqual(len({str(Sample(k).settings) for k in range(50)}), 50)

    def test_the_default_cases_hold_every_kind(self):
        text = "\n".join(Sample(seed).description for seed in range(1, 101))
        for kind in ("Newtonian", "Oldroyd-B at Wi 5", "Giesekus", "FENE-P",
                     "PTT", "modes", "a wall", "a pair", "unequal", "rods",
                     "platelets", "phi 0.49", "smooth", "roughness", "Re ",
                     "bodies of density", "sinking", "rising", "oscillating",
                     "reversing"):
            self.assertIn(kind, text)


class SoakTest(ToolTest):
    def soak(self, *arguments, status=0):
        return self.call("soak", "--output", "runs", *map(str, arguments),
                         status=status)

    def reports(self):
        summary = json.loads((self.scratch / "runs/soak.json").read_text())
        return summary["cases"]


# It copies the run that the test has prepared for its seed, and ends as told.
MOCK = """#!/bin/sh
name=$(basename "$1" .prm)
echo "$name" >>starts
[ -d "$name" ] || name=usual
cp "$name"/* "${1%.prm}"
. "./$name/ending"
"""


class WithMock(SoakTest):
    def setUp(self):
        super().setUp()
        self.program = self.scratch / "program"
        self.program.write_text(MOCK)
        self.program.chmod(0o755)
        self.environment["OLDROYD_SPHERES"] = str(self.program)
        self.prepare("usual")

    def prepare(self, name, ending="", n1=0, **summary):
        write_run(self.scratch / name, TIME, still([0, 0, 0], TIME),
                  flow={"step_size": TIME[1], "n1": n1}, summary=summary,
                  settings={"Time/Wall time limit": 400})
        (self.scratch / name / "ending").write_text(ending)

    def count_starts(self):
        return len((self.scratch / "starts").read_text().split())

    def test_verdicts_stand_until_the_program_changes(self):
        self.prepare("seed-2", n1=LATE)
        self.prepare("seed-3", "exit 1", status="failed", message="Wedged.")
        self.prepare("seed-4", "echo Stopped by the wall time limit.; exit 3",
                     status="stopped")
        for _ in range(2):
            printed = self.soak("-n", 4, status=1)
            self.assertEqual([report["verdict"] for report in self.reports()],
                             ["healthy", "unhealthy", "stopped", "unhealthy"])
            self.assertIn("Wedged.", printed)
            self.assertIn("program' runs/seed-2.prm", printed)
            self.assertEqual(self.count_starts(), 4)
        self.assertEqual(self.reports()[1]["worst"]["stress leap"], 1)

        self.program.write_text(MOCK + "\n")
        self.soak("-n", 1)
        self.assertEqual(self.count_starts(), 5)

    def test_a_crash_or_a_refusal_is_unhealthy(self):
        for ending, word in ("exit 139", "crashed"), ("exit 2", "refused"):
            self.prepare("usual", ending, status="running")
            self.assertIn(word, self.soak("-n", 1, status=1))
            self.assertEqual(self.reports()[0]["verdict"], "unhealthy")

    def test_an_interrupted_case_is_resumed(self):
        self.prepare("usual", "echo Stopped by SIGTERM.; exit 3",
                     status="stopped")
        self.soak("-n", 1, status=3)
        self.prepare("usual")
        self.soak("-n", 1)

    def test_three_in_a_hundred_may_stop(self):
        self.prepare("seed-1", "exit 1", status="failed", message="Wedged.")
        self.soak("-n", 33, "-j", 4, status=1)
        self.soak("-n", 34, "-j", 4)


class WithProgram(SoakTest):
    # Cheap ones that differ in every choice. A change to the plan moves them.
    SEEDS = {31: "a sphere .* wall, smooth, Oldroyd-B at Wi 2",
             48: "equal spheres at phi .* roughness .* Newtonian, Re 2",
             4: "a pair .* roughness .* FENE-P .* reversing",
             36: "ellipsoids .* bodies of density .* sinking .* oscillating"}

    def test_a_short_soak(self):
        for seed, kind in self.SEEDS.items():
            with self.subTest(seed=seed):
                self.assertRegex(Sample(seed).description, kind)
                self.soak("--first", seed, "--count", 1)


if __name__ == "__main__":
    unittest.main()
