"""A run's spheres.csv starts another run. tests/tables has other formats."""

import unittest

from running import ProgramTest, columns

STATE = "x y z vx vy vz wx wy wz".split()
HEAVY = {"Spheres/Densities": 5, "Fluid/Model": "Newtonian"}


class OwnTableTest(ProgramTest):
    def start_from(self, text, status=0, **how):
        (self.scratch / "old.csv").write_bytes(text)
        return self.simulate(
            HEAVY | {"Spheres/File": "old.csv", "Time/End time": 0},
            status=status, **how)

    def test_a_run_starts_from_the_last_whole_state(self):
        first = self.simulate(HEAVY | {
            "Spheres/Centers": "3.2, 0, 0.2; 0.1, -2, -0.2",
            "Time/Step": 0.02, "Time/End time": 0.06})
        states = columns(first.spheres, STATE).reshape(-1, 2, len(STATE))
        text = (first.directory / "spheres.csv").read_bytes()
        header, *rows = text.splitlines(keepends=True)
        # More than the 64 MiB that are read of a file.
        long = header + b"".join(rows[:2]) * 130_000 + b"".join(rows[2:])
        self.assertGreater(len(long), 64 << 20)

        for name, table, step, line, ranks in (
                ("whole", text, -1, 8, 1), ("cut", text[:-50], -2, 6, 1),
                ("long", long, -1, 260_006, 2)):
            with self.subTest(name):
                run = self.start_from(table, ranks=ranks)
                self.assert_said_once(run, f"old.csv:{line}:")
                self.assert_close(name, columns(run.spheres, STATE).ravel(),
                                  states[step].ravel(), 1e-14)

    def test_rough_spheres_in_contact_can_start_again(self):
        rough = {"Fluid/Model": "Newtonian", "Spheres/Roughness": 0.03}
        first = self.simulate(rough | {
            "Spheres/Centers": "-0.17, 0.01, 0.06; 0.17, 0, -0.05",
            "Time/End time": 0.6})
        self.assertLess(first.flow["min_gap"][-1], 0.03001)
        self.simulate(rough | {
            "Spheres/File": first.directory / "spheres.csv",
            "Time/End time": 0})

    def test_a_plain_table_beyond_the_limit_is_refused(self):
        row = b"0 0 0 # " + b"-" * 1000 + b"\n"
        self.assert_said_once(self.start_from(row * 70_000, 2), "64 MiB")


if __name__ == "__main__":
    unittest.main()
