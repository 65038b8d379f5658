"""How contrib/fit finds a test among the rows, columns and sheets of a file."""

import contextlib
import datetime
import random
import unittest
import warnings

import numpy as np
import openpyxl
from numpy.testing import assert_allclose

from oldroyd_tools.fitting.measurements import (Selection, read_flow_curve,
                                                read_sweep)
from oldroyd_tools.fitting.values import Hints
from oldroyd_tools.launch import UserError
from test_fit import (HEADER, ROWS, TABLE, FitTest, moduli, printed_fluid,
                      settings, steady_shear)

FLUID = [2, 0.1], [6, 3], 0.2
CURVE = [[0.1, 2, 40], [30, 4, 0.5]]  # The rates and the viscosities.
SPACED = ROWS.replace(";", "   ")

# After Netzsch's rSpace: one table, whose rows name their action.
RSPACE = """\
Action Name;Time (action)(s);Shear stress(Pa);Shear rate(s-¹);Frequency(Hz);\
Shear modulus (elastic component)(Pa);Shear modulus (viscous component)(Pa)
Pre Shear;1,000;21,10;41,30;;;
Pre Shear;2,000;25,00;50,00;;;
Pre Shear;3,000;25,10;50,00;;;
Pre Shear;4,000;25,00;50,00;;;
Rest;1,000;0,000;6,100;;;
Rest;2,000;0,000;1,200E-003;;;
Rest;3,000;0,000;4,000E-005;;;
Flow Up;5,000;3,000;0,1000;;;
Flow Up;10,00;8,000;2,000;;;
Flow Up;15,00;2,000E+001;40,00;;;
Frequency Table;1,200E+003;;;7,957747E-002;2,000;30,00
Frequency Table;1,300E+003;;;0,7957747;40,00;50,00
Frequency Table;1,400E+003;;;7,957747;600,0;70,00
Amplitude Table;10,00;;;1,000;50,00;52,00
Amplitude Table;20,00;;;1,000;45,00;51,00
Amplitude Table;30,00;;;1,000;20,00;40,00
Creep;1,000;5,000;3,000;;;
Creep;2,000;5,000;0,9000;;;
Creep;3,000;5,000;0,4000;;;
"""

# After Anton Paar's RheoCompass: a table for each interval.
RHEOCOMPASS = """\
Project:\tGels
Test:\tGel A
Result:\tFlow curve
Interval and data points:\t1\t3
Interval data:\tPoint No.\tShear Rate\tShear Stress\tViscosity\tStatus
\t\t\t\t\t
\t\t[1/s]\t[Pa]\t[mPa·s]\t
\t1\t50\t26\t520\tDy_auto
\t2\t50\t25\t500\tDy_auto
\t3\t50\t25\t500\tDy_auto
Interval and data points:\t2\t5
Interval data:\tPoint No.\tShear Rate\tShear Stress\tViscosity\tStatus
\t\tGP\tTau\tEta\t
\t\t[1/s]\t[Pa]\t[mPa·s]\t
\t1 (invalid)\t0,01\t99\t9900000\tM-
\t2\t0,1\t3\t30000\tDy_auto
\t3\t2\t8\t4000\tDy_auto,M-
\t4\t9\t1\t111\tinvalid point
\t5\t40\t20\t500\tDy_auto

Result:\tSweep
Interval and data points:\t1\t3
Interval data:\tPoint No.\tAngular Frequency\tStorage Modulus\tLoss Modulus\t\
Shear Rate\tShear Stress
\t\t\t\t\t\t
\t\t[rad/s]\t[Pa]\t[Pa]\t[1/s]\t[Pa]
\t1\t50\t600\t70\t0,5\t6,04
\t2\t5\t40\t50\t0,05\t0,64
\t3\t0,5\t2\t30\t0,005\t0,3
"""

# After TA's TRIOS, with a flow curve up and one down.
TRIOS = "Name,Cone\nProcedure name,Flow sweep\n" + "".join(
    f"[step]\nFlow sweep - {step}\nStress,Shear rate,Viscosity\nPa,1/s,Pa.s\n"
    f"{rows}\n" for step, rows in [(1, "3,0.1,30\n8,2,4\n20,40,0.5\n"),
                                   (2, "20,40,0.5\n6,2,3\n2,0.1,20\n")]
) + "[step]\nCreep - 3\nStep time,Strain\ns,%\n1,2\n2,3\n"


def before_each(cells, rows=ROWS):
    return "".join(f"{cell}{row}\n"
                   for cell, row in zip(cells, rows.splitlines()))


class TableTest(FitTest):
    def read(self, reader, file, block=None, headings=None):
        self.notes = []
        path = self.write(file) if isinstance(file, str) else file
        return reader(Selection(path, block, headings=headings), Hints(),
                      self.notes)

    def assert_sweep(self, file, *choice, note=None):
        sweep = self.read(read_sweep, file, *choice)
        assert_allclose([sweep.frequency, sweep.storage, sweep.loss], TABLE,
                        rtol=1e-6)
        self.assertRegex("\n".join(self.notes), note or r"\A\Z")
        return sweep.place

    def assert_curve(self, file, *choice, note=None):
        curve = self.read(read_flow_curve, file, *choice)
        assert_allclose([curve.rate, curve.viscosity], CURVE)
        self.assertRegex("\n".join(self.notes), note or r"\A\Z")
        return curve.place

    def assert_refused(self, message, file, *choice, reader=read_sweep):
        with self.subTest(file=file):
            with self.assertRaisesRegex(UserError, message):
                self.read(reader, file, *choice)


class Columns(TableTest):
    def test_a_first_heading_that_the_rows_lack(self):
        header = HEADER.replace("\n", ";|G*| [Pa]\n")
        for first in "#", "", "//", "Data:", "No.", "Sample":
            for end in ";7", ";7;":
                with self.subTest(first=first, end=end):
                    self.assert_sweep(
                        f"{first};{header}" + ROWS.replace("\n", end + "\n"))
        for units in "#;rad/s;Pa;Pa\n", "rad/s;Pa;Pa\n":
            self.assert_sweep("#;w;G';G''\n" + units + ROWS)

    def test_a_first_heading_that_the_rows_have(self):
        for first, cells in [("#", ["1;", "2;", "3;"]), ("Sample", ["A;"] * 3),
                             ("Time", ["0.5;", "7;", "9;"])]:
            self.assert_sweep(f"{first};{HEADER[:-1]};Status\n"
                              + before_each(cells))
        self.assert_sweep(f"No.;{HEADER[:-1]};Gap\n"
                          + before_each(["1;", "2;", "3;"]))

    def test_cells_that_the_header_lacks(self):
        self.assert_sweep(HEADER + before_each(["a;", "b;", "c;"]))
        self.assert_sweep(HEADER + before_each(["1;", "2;", "3;"]),
                          note="taken to number them")
        self.assert_sweep(HEADER + ROWS.replace("\n", ";0\n"),
                          note="last ones are left out")
        self.assert_sweep(HEADER + ROWS.replace(";50\n", ";50;a bubble?\n"))

    def test_a_doubtful_match_is_refused(self):
        for text in ["Torque;" + HEADER[:-1] + ";Gap\n"
                     + ROWS.replace("\n", ";1\n"),
                     "w  Gap  G'  G''  T\n" + SPACED.replace("\n", " 1\n"),
                     "w  G'  G''\n" + SPACED + "60  80\n"]:
            self.assert_refused("cells.*--columns", text)

    def test_separators_may_differ_between_lines(self):
        for text in [
                # After RepTate, whose headers go on beyond the rows.
                "T=20;Mw=50;\nFreq\tG'\tG\"\tTemp\tEta*\tTorque\n"
                "rad/s\tPa\tPa\t°C\tPa-s\tN-m\n"
                + SPACED.replace("\n", "  20\n"),
                "w G' G''\nrad/s Pa Pa\n" + ROWS.replace(";", "\t"),
                HEADER.replace(";", ",") + ROWS.replace(".", ","),
                HEADER + "0.5, 2, 30\n5 40\t50\n50;600;70\n",
                "Angular frequency [rad/s] Storage modulus [Pa] G'' [Pa]\n"
                + SPACED.replace("600", "6.0D+02")]:
            with self.subTest(text=text):
                self.assert_sweep(text)
        self.assert_curve("Shear rate Viscosity\n1/s mPa s\n"
                          "0.1 30000\n2 4000\n40 500\n")

    def test_columns_can_be_named(self):
        names = HEADER.strip().split(";")
        for text in [SPACED, "T=160;Mw=300;\n" + SPACED.replace("\n", " 0\n"),
                     "a,b,c\n" + ROWS.replace(";", ","),
                     "# A\n" + SPACED.replace(".", ",").replace("\n", "\n\n")]:
            with self.subTest(text=text):
                self.assert_sweep(text, None, names)
        self.assert_sweep("2,30,x,0.5\n40,50,x,5\n600,70,x,50\n", None,
                          [*names[1:], "-", names[0]])
        self.assert_refused("2 cells, but --columns names 3", "1 2\n3 4\n",
                            None, names)
        with self.assertRaisesRegex(UserError, "--columns names no G''"):
            self.fit(self.write(SPACED), "--columns", "w, G'")

    def test_the_finer_of_stress_and_viscosity_is_taken(self):
        for rows in ("0.1;3.000;30\n2;8.000;4\n40;20.00;1\n",
                     "0.1;3;30.0\n2;9;4.00\n40;20;0.500\n"):
            self.assert_curve("rate [1/s];stress [Pa];eta [Pa s]\n" + rows)


class Rows(TableTest):
    def test_sums_and_means_are_no_data(self):
        numbered = "No.;" + HEADER + before_each(["1;", "2;", "3;"])
        named = "Sample;" + HEADER + before_each(["Max;"] * 3)
        for text in [HEADER + ROWS + "Total;642;150\n",
                     numbered + "Total;55.5;642;150\n",
                     numbered.replace("\n3;", "\nMean:;3;21;40\n3;"),
                     numbered + "Insgesamt;55.5;642;150\n",
                     named + "\nAverage;18;214;50\nStd. dev.;27;335;20\n"]:
            with self.subTest(text=text):
                self.assert_sweep(text, note="[Ll]eft out")

    def test_rspace(self):
        self.assertRegex(self.assert_sweep(RSPACE), ":12 .*Frequency Table")
        self.assertRegex(self.assert_curve(RSPACE), ":9 .*Flow Up")

    def test_rheocompass(self):
        commas = RHEOCOMPASS.replace(",M-", "").replace(",", ".")
        for text in RHEOCOMPASS, commas.replace("\t", ",").replace("\n", ",\n"):
            file = self.write(text, "utf-16")
            self.assert_sweep(file)
            curve = self.read(read_flow_curve, file)
            assert_allclose([curve.rate, curve.viscosity], CURVE)
            self.assertIn("Gel A, Flow curve, interval 2", curve.place)
            self.assertRegex("".join(self.notes), r"\A[^\n]*:15, 18: .*invalid")

    def test_french_names(self):
        self.assert_curve("Gradient de Cisaillement;Viscosité\n[1/s];[Pa·s]\n"
                          "0,1;30\n2;4\n40;0,5\n")

    def test_the_filled_columns_tell_tests_that_have_no_names(self):
        for blank in "", "0", "NaN":
            text = (HEADER.replace("\n", ";Rate [1/s];Stress [Pa]\n")
                    + "_;_;_;0.1;3\n_;_;_;2;8\n_;_;_;40;20\n"
                    + ROWS.replace("\n", ";_;_\n")).replace("_", blank)
            self.assert_sweep(text)
            self.assert_curve(text)

    def test_tests_are_listed_and_chosen_by_name(self):
        self.assert_refused(
            r'--flow-block\s+1 for line 5 \("Flow sweep - 1"\),\s+'
            r'2 for line 13 \("Flow sweep - 2"\)',
            TRIOS, reader=read_flow_curve)
        for choice in 1, "1", "sweep - 1":
            self.assert_curve(TRIOS, choice)
        for choice in "all", "1,2":
            curve = self.read(read_flow_curve, TRIOS, choice)
            self.assertEqual(sorted(curve.viscosity), [0.5, 0.5, 3, 4, 20, 30])

    def test_samples_of_one_table_are_kept_apart(self):
        first = before_each(["A;"] * 3, ROWS.replace("0\n", "\n"))
        second = before_each(["B;"] * 3)
        in_turns = "".join(map("".join, zip(first.splitlines(True),
                                            second.splitlines(True))))
        for rows in first + second, in_turns, first + before_each(
                ["B;", ";", ";"]):
            text = "sample_id;" + HEADER + rows
            self.assert_refused('(?s)"A".*"B"', text)
            self.assert_sweep(text, "B")

    def test_a_misspelt_name_loses_no_row_in_silence(self):
        header = "Sample;" + HEADER
        self.assert_sweep(header + before_each(["Gel;", "gel.;", "GEL;"]))
        text = header + "Gle;9;9;9\n" + 2 * before_each(["Gel;"] * 3)
        self.assertEqual(self.read(read_sweep, text).frequency.size, 6)
        self.assertIn(':2: Left out "Gle"', self.notes[0])

    def test_tests_side_by_side(self):
        flow = ["0.1;30;;", "2;4;;", "40;0.5;;"]
        text = "Rate [1/s];Viscosity [Pa s];;" + HEADER + before_each(flow)
        self.assert_sweep(text)
        self.assert_curve(text)
        self.assert_refused("amplitudes.*empty column", text.replace(";;", ";"),
                            reader=read_flow_curve)
        text = ("Cold;;;Warm\n" + HEADER.replace("\n", ";") + HEADER
                + before_each(["1;1;1;", "2;2;2;", "3;3;3;"]) + "4;4;4;;;\n")
        self.assert_sweep(text, "Warm")

    def test_a_file_in_the_wrong_place_is_pointed_to_the_right_one(self):
        self.assert_refused("is a flow curve.*after --flow-curve", TRIOS)


class Workbooks(TableTest):
    def workbook(self):
        book = openpyxl.Workbook()
        for sheet, rows in [
                (book.active, [["Date", datetime.date(2024, 3, 1)]]),
                (book.create_sheet("Moduli"), [
                    [], [None, "Angular\nfrequency", "G′", "G″"],
                    [None, "rad/s", "kPa", "kPa"], [None, 0.5, 0.002, 0.03],
                    [None, 5, 0.04, "0.05"], [None, 50, 0.6, 0.07],
                    ["Total", "=SUM(B4:B6)"]]),
                (book.create_sheet("Flow"), [
                    ["Rate (1/s)", "Stress (Pa)"], [1.125, 2.375],
                    [2.125, 3.375], [4.125, 5.375]])]:
            for row in rows:
                sheet.append(row)
        book.save(path := self.scratch / "run.xlsx")
        return path

    def test_every_sheet_is_searched(self):
        path = self.workbook()
        self.assertIn("run.xlsx[Moduli]:2", self.assert_sweep(path))
        assert_allclose(self.read(read_flow_curve, path).rate,
                        [1.125, 2.125, 4.125])

    def test_a_damaged_or_old_one_is_refused(self):
        path = self.workbook()
        for data in path.read_bytes()[:2000], b"\xd0\xcf\x11\xe0" + bytes(99):
            path.write_bytes(data)
            self.assert_refused("Export the table as", path)


class WholeFits(FitTest):
    W = np.geomspace(0.05, 200, 12)

    def assert_fluid(self, text):
        assert_allclose(np.hstack(printed_fluid(text)), np.hstack(FLUID), 1e-3)

    def test_without_a_header(self):
        table = self.table("", self.W, *moduli(FLUID, self.W))
        self.assert_fluid(self.fit(
            table, "--columns", "frequency,storage,loss", "--frequency-unit",
            "rad/s", "--modulus-unit", "Pa"))

    def test_one_table_with_both_tests(self):
        rates = np.geomspace(0.1, 30, 4)
        stress, _ = steady_shear(FLUID, "Giesekus", 0.3, rates)
        table = self.table(
            HEADER.replace("\n", ";Shear rate [1/s];Shear stress [Pa]\n"),
            *(np.pad(column, (0, 4), constant_values=np.nan)
              for column in (self.W, *moduli(FLUID, self.W))),
            *(np.pad(column, (12, 0), constant_values=np.nan)
              for column in (rates, stress)))
        text = self.fit(table, "--flow-curve", table)
        self.assert_fluid(text)
        assert_allclose(settings(text)["Mobility factor"], 0.3, 1e-3)


class Fuzz(TableTest):
    FILES = [RSPACE, RHEOCOMPASS, TRIOS, "#;" + HEADER + ROWS,
             "w  G'  G''\nrad/s Pa Pa\n" + SPACED]
    PIECES = [*'\n\t;,. "#:-0', "", "1e999", "nan", "Total", "invalid", "²",
              "[Pa]", "G''", "9" * 400, HEADER]
    ROUNDS = 400

    def damaged(self, dice):
        text = dice.choice(self.FILES)
        for _ in range(dice.randint(1, 4)):
            start = dice.randrange(len(text) + 1)
            piece = dice.choice([*self.PIECES, text[dice.randrange(99):][:40]])
            text = (text[:start] + piece
                    + text[start + dice.choice([0, 0, 1, 5, 60, 999]):])
        return text

    def test_a_damaged_file_is_read_or_refused(self):
        dice, n_read = random.Random(1), 0
        for _ in range(self.ROUNDS):
            text = self.damaged(dice)
            reader, names = dice.choice([
                (read_sweep, ["-", *HEADER.strip().split(";")]),
                (read_flow_curve, ["rate [1/s]", "stress [Pa]"])])
            choice = (dice.choice([None, 1, "all"]),
                      dice.choice([None, None, None, names]))
            with (self.subTest(text=text, choice=choice),
                  warnings.catch_warnings(), contextlib.suppress(UserError)):
                warnings.simplefilter("error")
                _, _, x, *others = vars(
                    self.read(reader, text, *choice)).values()
                self.assertTrue((np.diff(x) >= 0).all() and x[0] > 0)
                self.assertFalse(np.isinf([x, *others]).any())
                n_read += 1
        self.assertGreater(n_read, self.ROUNDS / 10)


if __name__ == "__main__":
    unittest.main()
