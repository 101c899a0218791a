"""Tables as other programs, and old books, write them."""

import datetime
import zipfile

import numpy as np
import openpyxl

from harness import CASES, Case, Server

TABLES = CASES / "tables"
POINTS = [0.5, 0.25, 10.5, 8.25, 20.75, 1.5, 30, 4]
ROWS = "0.5,0.25\n10.5,8.25\n20.75,1.5\n30,4\n"
HULL = [[x, y, z] for x, row in enumerate([(0.1, 0.4, 0.6), (0.2, 0.7, 0.9), (0.1, 0.5, 0.8)])
        for y, z in zip(row, (0, 0.5, 1))]


class Reading(Case):
    def gives(self, source, numbers, unit="MILLIMETRE", *flags):
        """Checks the one shape of a file, or of a text that has a line ending."""
        with self.subTest(str(source)[-60:]):
            path = self.write("a.txt", source) if "\n" in str(source) else source
            document = self.document(path, *flags)
            [shape] = document["shapes"]
            self.close(shape["knots"]["coordinates"], np.ravel(numbers), 1e-12)
            self.assertEqual(document["unit"], "UNIT_" + unit)


class Points(Reading):
    def test_each_programs_way_gives_the_same_points(self):
        for name in ["pandas.csv", "r-table.txt", "autocad-list.txt", "brackets.txt",
                     "unit-suffix.txt", "fortran.dat", "german-booleans.csv", "count-first.txt"]:
            self.gives(TABLES / name, POINTS)
        for text in ["0,1\n" + ROWS.replace("30,4", "30.0,4.0"),
                     '"V1" "V2"\n"3" 0.5 0.25\n"5" 10.5 8.25\n"6" 20.75 1.5\n"9" 30 4\n',
                     "[[0.5, 0.25], [10.5, 8.25], [20.75, 1.5], [30, 4]]\n",
                     "[[ 0.5   0.25]\n [10.5   8.25]\n [20.75  1.5 ]\n [30.    4.  ]]\n",
                     ".5mm,.25mm\n1.05cm,8¼mm\n20.75mm,1.5mm\n3cm,4mm\n"]:
            self.gives(text, POINTS)
        self.gives(TABLES / "cloud-count.asc", [0.5, 0, 0, 10.5, 0, 1.25, 0, 10.5, 2])

    def test_a_stated_unit_is_kept(self):
        for name in ["fractions", "unit-in-title", "unit-inch-mark", "unit-other-names"]:
            self.gives(TABLES / f"{name}.csv", POINTS, "INCH")
        self.gives("# all dimensions in cm\n" + ROWS, POINTS, "CENTIMETRE")
        self.gives("u [ft],v [ft]\n" + ROWS, POINTS, "FOOT", "--columns", "x,y")
        self.gives("ｘ（ｍ）,ｙ（ｍ）\n" + ROWS.replace("30", "３０"), POINTS, "METRE")
        self.gives("0,0\n1' 6 1/2\",3\"\n", [0, 0, 18.5, 3], "INCH")
        self.gives(TABLES / "unit-microns.csv", np.array(POINTS) / 1000)
        self.assertIn("converted to millimetres", self.warnings)

    def test_a_size_or_a_foot_in_a_title_is_no_unit(self):
        for title in ["Left foot", "Points in foot scan", "12 inch hull", "Outline (foot)"]:
            self.gives(f"# {title}\n{ROWS}", POINTS)

    def test_a_listed_polyline_keeps_its_arcs_and_closes(self):
        self.write("a.txt", '  LWPOLYLINE  Layer: "0"\n  Closed\n  area 139.27\n'
                   "  at point  X=  0.0  Y=  0.0  Z=  0.0\n  at point  X= 10.0  Y=  0.0  Z=  0.0\n"
                   "  bulge  1.0\n  center  X= 10.0  Y=  5.0  Z=  0.0\n  radius 5.0\n"
                   "  at point  X= 10.0  Y= 10.0  Z=  0.0\n  at point  X=  0.0  Y= 10.0  Z=  0.0\n")
        self.close(self.inspect("a.txt")[0]["curve"]["length"], 30 + 5 * np.pi, 1e-9)

    def test_what_could_mean_two_things_is_refused(self):
        self.refuses(2, "decimals or thousands", "convert", TABLES / "thousands-point.csv")
        self.gives(TABLES / "thousands-point.csv", [0, 0, 1250, 300, 2500, 1100, 3750, 0],
                   "MILLIMETRE", "--decimal-mark", "comma")
        self.gives("0.000;0.000\n1.250;2.500\n", [0, 0, 1.25, 2.5])
        for words, text in [("one number or two", "10 1/2 8\n11 1/2 9\n"),
                            ("does not count the 4 points", "5\n" + ROWS),
                            ("different units", "# in mm\n# units: inches\n" + ROWS),
                            ("has no unit", "1mm,2cm\n3,4\n"),
                            ("second list", "[[[0,0],[1,1]],\n[[2,2],[3,4]]]\n")]:
            self.refuses(2, words, "convert", "-", stdin=text)


class Airfoils(Reading):
    def test_every_layout_gives_the_closed_section(self):
        section = np.loadtxt(TABLES / "airfoil-commas.dat", delimiter=",", skiprows=1)
        for path in TABLES.glob("airfoil-*"):
            self.gives(path, section * (100 if "report" in path.name else 1))
            self.assertTrue(self.inspect(path)[0]["closed"], path)

    def test_a_table_of_points_is_not_taken_for_one(self):
        rows = (TABLES / "airfoil-commas.dat").read_text().split("\n", 1)[1]
        self.assertFalse(self.inspect(self.write("a.csv", "u,v\n" + rows))[0]["closed"])


class Offsets(Reading):
    def test_every_layout_gives_the_same_hull(self):
        for name in ["labels", "station-numbers", "transposed", "unit-in-title"]:
            self.gives(TABLES / f"offsets-{name}.csv", HULL, "METRE")
        self.gives(TABLES / "offsets-en-dash.csv", HULL[1:], "METRE")
        self.gives(TABLES / "offsets-deck.csv", [p for p in HULL if p[2] < 1], "METRE")
        self.assertIn('"Deck"', self.warnings)
        self.gives("No.,x (m),0 WL,50cm WL,1 WL\nAP,0,.1,.4,.6\n5,1,.2,.7,.9\nFP,2,.1,.5,.8\n",
                   HULL, "METRE")

    def test_feet_inches_and_eighths(self):
        inches = [1.5, 14.375, 20, 2, 24.5625, 30.25, 1, 18, 24]
        places = [(x, z) for x in (0, 2, 4) for z in (0, 1, 2)]
        self.gives(TABLES / "offsets-feet-inches-eighths.csv",
                   [(x, y / 12, z) for y, (x, z) in zip(inches, places)], "FOOT")


class Workbooks(Reading):
    def save(self, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for i, row in enumerate(rows):
                for j, value in enumerate(row):
                    sheet.cell(3 + i, 2 + j, value)
        book.save(self.folder / "a.xlsx")
        return "a.xlsx"

    def test_the_first_sheet_or_a_named_one(self):
        path = self.save(Insole=[('X (")', 'Y (")'), *np.reshape(POINTS, (4, 2)).tolist()],
                         Hull=[("station (m)", 0, 0.5, 1), (0, 0.1, 0.4, 0.6), (1, 0.2, 0.7, 0.9),
                               (2, 0.1, 0.5, None)])
        self.gives(path, POINTS, "INCH")
        self.assertIn('"Hull"', self.warnings)
        self.gives(path, HULL[:-1], "METRE", "--worksheet", "hull")
        self.refuses(2, '"Insole", "Hull"', "convert", path, "--worksheet", "Deck")

    def test_a_cell_that_is_no_length_is_refused_with_its_place(self):
        for cell, words in [(datetime.date(2020, 1, 2), "line 5"), ("=B4+1", '"C5"'),
                            ("#DIV/0!", "line 5")]:
            self.refuses(2, words, "convert", self.save(A=[("x", "y"), (0, 0), (1, cell)]))

    def test_what_it_unpacks_to_is_bounded(self):
        with zipfile.ZipFile(self.folder / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/workbook.xml", " " * (3 << 20))
        server = Server(self, "--max-message-mib", "2")
        self.refuses(4, "unpacks to more than", "convert", "a.xlsx", "--server", server.address)


class ForeignFormats(Case):
    def test_each_is_called_by_its_name(self):
        for name, file, content in [
                ("DWG", "a.dxf", b"AC1027\0\0\0"),
                ("PDF", "a", "%PDF-1.4\n1 0 obj\n2 0 obj\n"),
                ("OFF", "a", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n"),
                ("XLS", "a", b"\xd0\xcf\x11\xe0"),
                ("Gerber", "a", "G04 x*\n%FSLAX24Y24*%\nG01 X10Y10D01*\n"),
                ("Parasolid", "a.x_t", "PART1;\nMC=x;\n")]:
            self.write(file, content)
            self.refuses(2, f"does not read {name}", "convert", file)

    def test_a_program_with_no_move_is_no_table(self):
        self.write("a.ngc", "o<park> sub\n#1 = 1 2\n#2 = 3 4\no<park> endsub\n")
        self.refuses(2, "no curves", "convert", "a.ngc")

    def test_a_table_is_read_whatever_its_name(self):
        self.assertEqual(len(self.inspect(self.write("a.plt", ROWS))), 1)
