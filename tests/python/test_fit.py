"""contrib/fit, on noisy data from known fluids in the forms of real exports."""

import contextlib
import io
import re
import subprocess
import unittest
from unittest import mock

import numpy as np
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from constructed import ROOT, ToolTest
from oldroyd_tools.fitting import command, figure
from oldroyd_tools.fitting.measurements import (Selection, read_flow_curve,
                                                read_sweep)
from oldroyd_tools.fitting.values import Hints
from oldroyd_tools.launch import UserError

# The relaxation times, the modes' viscosities and the solvent's.
SOLUTION = [5, 0.4, 0.03], [6, 2.5, 0.8], 0.05
MICELLES = [0.8], [30], 0.02
BOGER = [2, 0.1], [1.5, 0.5], 10
MELT = [10, 1, 0.1], [2e5, 8e4, 1e4], 0

W = np.geomspace(0.01, 300, 37)
HEADER = "omega [rad/s];G' [Pa];G'' [Pa]\n"
ROWS = "0.5;2;30\n5;40;50\n50;600;70\n"
TABLE = [[0.5, 5, 50], [2, 40, 600], [30, 50, 70]]


def moduli(fluid, w):
    times, viscosities, solvent = fluid
    modulus = 1j * w * (solvent + sum(
        eta / (1 + 1j * w * time) for time, eta in zip(times, viscosities)))
    return np.array([modulus.real, modulus.imag])


def noisy(values, level=0.02, seed=1):
    normal = np.random.default_rng(seed).standard_normal(np.shape(values))
    return values * (1 + level * normal)


def steady_mode(model, constant, wi):
    """Shear stress and N1 over eta/lambda, long after the start of shear."""
    gradient, unit = np.outer([wi, 0, 0], [0, 0, 1]), np.eye(3)

    def stress(c):
        f = (constant - 3) / (constant - c.trace()) if model == "FENE-P" else 1
        return f * c - unit

    def change(_, entries):
        c = entries.reshape(3, 3)
        relaxation = tau = stress(c)
        if model == "Giesekus":
            relaxation = tau + constant * tau @ tau
        if model == "PTT":
            relaxation = np.exp(constant * tau.trace()) * tau
        return (gradient @ c + c @ gradient.T - relaxation).ravel()

    tau = stress(solve_ivp(change, (0, 30), unit.ravel(), "LSODA", rtol=1e-7,
                           atol=1e-10).y[:, -1].reshape(3, 3))
    return np.array([tau[0, 2], tau[0, 0] - tau[2, 2]])


def steady_shear(fluid, model, constant, rates):
    """The shear stress and N1."""
    times, viscosities, solvent = fluid
    return np.transpose([
        [solvent * rate, 0] + sum(
            eta / time * steady_mode(model, constant, time * rate)
            for time, eta in zip(times, viscosities)) for rate in rates])


def settings(text):
    """What the solver would take from the text, which may hold nothing else."""
    first, *middle, last = (line for line in text.splitlines()
                            if not line.startswith("#"))
    assert (first, last) == ("subsection Fluid", "end"), text
    pairs = (re.fullmatch("  set (.+) = (.+)", line).groups()
             for line in middle)
    return {key: value if key == "Model" else np.array(value.split(", "), float)
            for key, value in pairs}


def printed_fluid(text):
    found = settings(text)
    viscosities = found["Polymer viscosities"]
    return (found["Relaxation time"], viscosities,
            found["Viscosity"][0] - viscosities.sum())


class FitTest(ToolTest):
    def write(self, text, encoding="utf-8", name="moduli.csv"):
        path = self.scratch / name
        path.write_bytes(text.encode(encoding))
        return path

    def table(self, header, *columns, name="moduli.csv"):
        return self.write(header + "".join(
            ";".join(f"{value:.6g}" for value in row) + "\n"
            for row in zip(*columns)), name=name)

    def sweep(self, fluid, w=W, **noise):
        return self.table(HEADER, w, *noisy(moduli(fluid, w), **noise))

    def fit(self, *arguments):
        """The standard output, without the time to start Python and to draw."""
        output, errors = io.StringIO(), io.StringIO()
        with (mock.patch("sys.argv", ["fit", *map(str, arguments)]),
              mock.patch.object(figure, "draw"),
              mock.patch.object(figure, "draw_laws"),
              mock.patch.object(command, "save"),
              contextlib.redirect_stdout(output),
              contextlib.redirect_stderr(errors)):
            self.assertEqual(command.main(), 0)
        self.warnings = "".join(re.findall("Warning: .*", errors.getvalue()))
        return output.getvalue()


class Spectra(FitTest):
    def test_known_spectra_come_back(self):
        for fluid in SOLUTION, MICELLES, BOGER:
            for seed in range(3):
                with self.subTest(fluid=fluid, seed=seed):
                    found = printed_fluid(
                        self.fit(self.sweep(fluid, seed=seed)))
                    assert_allclose(np.hstack(found), np.hstack(fluid),
                                    rtol=0.2)
                    assert_allclose(moduli(found, W), moduli(fluid, W),
                                    rtol=0.05)
                    self.assertEqual(self.warnings, "")

    def test_exact_data_come_back_to_the_printed_digits(self):
        found = printed_fluid(self.fit(self.sweep(SOLUTION, level=0)))
        assert_allclose(np.hstack(found), np.hstack(SOLUTION), rtol=1e-3)

    def test_a_broad_spectrum_is_met_within_the_noise(self):
        times = np.geomspace(1e-4, 10, 60)
        fluid = times, times**0.4, 0.01
        found = printed_fluid(self.fit(self.sweep(fluid, level=0.01)))
        assert_allclose(moduli(found, W), moduli(fluid, W), rtol=0.04)
        self.assertLess(len(found[0]), 9)

    def test_a_melt_gets_a_harmless_solvent(self):
        text = self.fit(self.sweep(MELT))
        times, viscosities, solvent = printed_fluid(text)
        self.assertIn("stand-in", text)
        self.assertGreater(solvent, 0)
        self.assertLess(max(solvent * W / moduli(MELT, W)[1]), 0.003)
        assert_allclose([times, viscosities], MELT[:2], rtol=0.1)

    def test_modes_and_solvent_can_be_given(self):
        for count in 1, 5:
            times, _, solvent = printed_fluid(self.fit(
                self.sweep(SOLUTION), "--modes", count,
                "--solvent-viscosity", 0.04))
            self.assertEqual(len(times), count)
            self.assertAlmostEqual(solvent, 0.04, 12)
            self.assertEqual("misses the moduli" in self.warnings, count == 1)

    def test_a_window_that_misses_the_modes_is_warned_of(self):
        self.fit(self.sweep(SOLUTION), "--frequency-range", 1, 300)
        self.assertIn("terminal regime", self.warnings)
        self.fit(self.sweep(MICELLES), "--frequency-range", 0, 0.1)
        self.assertIn("faster than the data", self.warnings)

    def test_a_mode_from_a_noise_floor_is_warned_of(self):
        storage, loss = noisy(moduli(MICELLES, W), level=0.005)
        table = self.table(HEADER, W, storage + 0.003, loss)
        times, _, _ = printed_fluid(self.fit(table))
        self.assertLess(times[0], 1.2 / W[0])
        self.assertIn("If G' is noise", self.warnings)
        found = printed_fluid(self.fit(table, "--frequency-range", 0.1, 300))
        assert_allclose(found[:2], MICELLES[:2], rtol=0.01)


class NonlinearConstants(FitTest):
    RATES = np.geomspace(0.03, 30, 8)

    def fit_flow(self, header, *columns, fluid=SOLUTION, options=()):
        flow = self.table(header, self.RATES, *columns, name="flow.csv")
        return self.fit(self.sweep(fluid, level=0.01), "--flow-curve", flow,
                        *options)

    def test_each_model_against_its_differential_equation(self):
        for model, key, constant in [("Giesekus", "Mobility factor", 0.25),
                                     ("FENE-P", "Extensibility", 40),
                                     ("PTT", "PTT epsilon", 0.08)]:
            stress, n1 = noisy(
                steady_shear(SOLUTION, model, constant, self.RATES), 0.01)
            for header, columns in [
                    ("Viscosity (mPa·s)", [1e3 * stress / self.RATES]),
                    ("Stress (Pa);N1 (kPa)", [stress, n1 / 1e3])]:
                with self.subTest(model=model, header=header):
                    text = self.fit_flow(f"Shear rate (1/s);{header}\n",
                                         *columns, options=["--model", model])
                    self.assertEqual(settings(text)["Model"], model)
                    assert_allclose(settings(text)[key], constant, rtol=0.08)
                    self.assertEqual(self.warnings, "")
            self.assertLess(float(re.search(r"N1\W+([\d.]+)%", text)[1]), 3)

    def test_doubtful_flow_curves_are_warned_of(self):
        plateau = sum(SOLUTION[1]) + SOLUTION[2]
        for viscosity, model, warning in [
                (plateau + 0 * self.RATES, "PTT", "does not determine"),
                (2 * plateau / (1 + self.RATES), "PTT", "of one sample"),
                (plateau / (1 + self.RATES**2), "FENE-P", "end of its range")]:
            self.fit_flow("Shear rate (1/s);Viscosity (Pa s)\n",
                          noisy(viscosity), options=["--model", model])
            self.assertIn(warning, self.warnings)

    def test_a_falling_stress_is_warned_of(self):
        stress, _ = steady_shear(MICELLES, "Giesekus", 0.8, self.RATES)
        text = self.fit_flow("GP in 1/s;Tau in Pa\n", noisy(stress, 0.01),
                             fluid=MICELLES)
        assert_allclose(settings(text)["Mobility factor"], 0.8, rtol=0.03)
        self.assertIn("stress falls", self.warnings)


class Exports(FitTest):
    def read(self, text, encoding="utf-8", block=None, **hints):
        self.notes = []
        sweep = read_sweep(Selection(self.write(text, encoding), block),
                           Hints(**hints), self.notes)
        return np.array([sweep.frequency, sweep.storage, sweep.loss])

    def test_layouts(self):
        for text in [
                # After Anton Paar's RheoCompass.
                "Test:\tFrequency sweep\r\nInterval and data points:\t1\t3\r\n"
                "Interval data:\tPoint No.\tAngular Frequency\tStorage Modulus"
                "\tLoss Modulus\tComplex Viscosity\tStatus\r\n\t\t\t\t\t\t\r\n"
                "\t\t[rad/s]\t[Pa]\t[Pa]\t[mPa·s]\t\r\n"
                "\t1\t50\t600\t70\t1\tDy_auto\r\n\t2\t5\t40\t50\t1\t\r\n"
                "\t3\t0,5\t2\t30\t1\tM-\r\n",
                # After TA's TRIOS.
                "[step]\nStorage modulus\tLoss modulus\tTan(delta)\tFrequency\t"
                "Angular frequency\nMPa\tkPa\t\tHz\trad/s\n"
                "2e-6\t0.03\t15\t0.0795775\t0.5\n4e-5\t0.05\t1\t0.795775\t5\n"
                "6E-4\t0.07\t0.1\t7.95775\t50\n\n[step]\nNumber of points\t9\n",
                # After Netzsch's Kinexus.
                "Sample,Frequency(Hz),Shear modulus (elastic component)(Pa),"
                'Shear modulus (viscous component)(mPa)\n"a, b",0.0795775,2,'
                '"30,000"\nc,0.795775,40,"50,000"\nc,7.95775,600,"70,000"\n',
                # After HAAKE's RheoWin.
                ';f in Hz;G\' in Pa;G" in Pa;|Eta*| in Pas\n'
                "1|1;0,0795775;2;30;1\n1|2;0,795775;40;50;1\n"
                "1|3;7,95775;600;70;1\n",
                "Kreisfrequenz;Speichermodul;Verlustmodul\n1/s;mPa;dyn/cm²\n"
                "0,5;2.000;300\n5;40.000;500\n50;600.000,0;700\n",
                "Frequency sweep of G' and G''\n" + HEADER + ROWS,
                "ω / s⁻¹;G′ / Pa;G″ / Pa\n" + ROWS,
                "Frequency (rad/s);Storage modulus G’ (Pa);G’’ (Pa)\n" + ROWS,
                "# omega (rad/s) G' (Pa) G'' (Pa)\n" + ROWS.replace(";", " "),
                "w  G'  G''\n[1/s]  [Pa]  [Pa]\n" + ROWS.replace(";", "   ")]:
            with self.subTest(text=text):
                assert_allclose(self.read(text), TABLE, rtol=1e-6)
                self.assertEqual(self.notes, [])

    def test_encodings(self):
        text = "Lösung, 25 °C\nw;G´;G´´\nrad/s;N/m²;Pa\n" + ROWS
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le",
                         "utf-16-be", "latin-1"):
            with self.subTest(encoding=encoding):
                assert_allclose(self.read(text, encoding), TABLE)

    def test_options_settle_what_the_file_leaves_open(self):
        found = self.read(
            "f [1/s];G';G''\n1,000;2,000;3,000\n2,000;4,000;5,000\n"
            "3,000;6,000;7,000\n",
            units={"frequency": "Hz", "modulus": "kPa"}, decimal="comma")
        assert_allclose(found[:, 0], [2 * np.pi, 2000, 3000])

    def test_what_is_left_out_is_named(self):
        found = self.read(HEADER + "0.1;-0.2;6\n0.2;---;\n" + ROWS
                          + "Second run\n1;2;3\n")
        assert_allclose(found[:, 0], [0.1, np.nan, 6])
        assert_allclose(found[:, 2:], TABLE)
        self.assertRegex("\n".join(self.notes), r"csv:7: This text ends.*\n"
                         r".*csv:2, 3: Left out G',.*\n.*csv:3: Left out G'',")
        self.read(HEADER + ROWS + ROWS)
        self.assertIn("up and down", self.notes[0])

    def test_tables_of_one_file_are_kept_apart(self):
        flow = ("Scherrate;Schubspannung;Viskosität\n[1/s];[Pa];[cP]\n"
                "1;3;3000\n2;4;2000\n5;5;1000\n")
        text = HEADER + ROWS.replace("0\n", "\n") + flow + HEADER + ROWS
        assert_allclose(self.read(text, block=2), TABLE)
        curve = read_flow_curve(Selection(self.write(text)), Hints(), [])
        assert_allclose([curve.rate, curve.viscosity], [[1, 2, 5], [3, 2, 1]])

    def test_doubt_gets_a_message_with_line_and_remedy(self):
        rest = ";G' [Pa];G'' [Pa]\n" + ROWS
        for text, message, *options in [
                ("Title\nFrequency [1/s]" + rest, ":2: .*--frequency-unit"),
                ("Frequency" + rest, ":1: .*no unit.*--frequency-unit"),
                ("omega [Hz]" + rest, ":1: .*--frequency-unit"),
                ("f [MHz]" + rest, ":1: .*--frequency-unit"),
                ("f [Hz]" + rest, ":1: .*Drop", "--frequency-unit", "rad/s"),
                (HEADER.replace("Pa", "mpa") + ROWS, ":1: .*--modulus-unit"),
                (HEADER + "rad/s;kPa;Pa\n" + ROWS, ":1: .*Pa or kPa"),
                ("f [Hz];" + HEADER + "1;1;2;3\n", ":2: .*disagree"),
                (HEADER + "1,000;2,500;3\n", ":2: .*--decimal"),
                (HEADER + ROWS + "60;0,5;3\n", ":5: .*one mark"),
                (HEADER + ROWS + "60;1O;3\n", ":5: .*not a number"),
                (HEADER.replace(";", ",") + "0,5,2,30\n", ":2: .*4 cells"),
                (2 * (HEADER + ROWS), ":5: .*--block 1 for line 1, 2 for"),
                (HEADER + ROWS, ":1: .*--block 1", "--block", 2),
                (HEADER + "1;2;3\n" * 5, ":1: .*clearly different"),
                (HEADER + ROWS, ":1: .*--modes 2", "--modes", 3),
                (HEADER + ROWS, ":1: .*smaller", "--solvent-viscosity", 99),
                (HEADER + ROWS, "--flow-curve", "--model", "PTT"),
                (HEADER.replace("G''", "X") + ROWS, ":1: No column .* G''"),
                (HEADER, ":1: No numbers"), (ROWS, ":1: .*Name the columns"),
                ("", ":1: Found no table"), ("PK\3\4", ":1: .*not a text")]:
            with self.subTest(text=text, options=options):
                with self.assertRaisesRegex(UserError, message):
                    self.fit(self.write(text), *options)


class Command(FitTest):
    def test_measured_solution_once_installed(self):
        tables = ROOT / "doc/examples/rheometer"
        done = subprocess.run(
            [self.install("fit"), tables / "moduli.csv", "--flow-curve",
             tables / "flow.csv"], cwd=self.scratch, env=self.environment,
            capture_output=True, text=True, check=True)
        self.assertEqual(settings(done.stdout)["Model"], "Giesekus")
        self.assertIn("--rate-range 0 100", done.stderr)
        w, *measured = np.loadtxt(tables / "moduli.csv", delimiter=",",
                                  skiprows=1, usecols=(1, 2, 3), unpack=True)
        assert_allclose(np.hypot(*moduli(printed_fluid(done.stdout), w)),
                        np.hypot(*measured), rtol=0.02)
        picture = self.scratch / "moduli-fit.png"
        self.assertTrue(picture.read_bytes().startswith(b"\x89PNG"))

    def test_an_error_is_the_only_message(self):
        self.write(HEADER + ROWS + "60;;\n")
        self.write("Shear rate;Viscosity\n1;2\n", name="flow.csv")
        text = self.call("fit", "moduli.csv", "--flow-curve", "flow.csv",
                         status=2)
        self.assertRegex(text, r"\Afit: flow.csv:1: .*--rate-unit.*\n\Z")


if __name__ == "__main__":
    unittest.main()
