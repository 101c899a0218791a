"""The verbs that edit curves, from the command line."""

import json

from harness import INSOLE, Case


class Edit(Case):
    def setUp(self):
        super().setUp()
        self.batten("fit", INSOLE, "--closed", "-o", "a.json")

    def test_drag_lands_and_drops_the_depth(self):
        dragged = self.batten("drag", "a.json", "--near", "135,-41", "--by", "-3,-4,9",
                              "--view", "0,0,2", "--reach", 30)
        self.assertIn("changed", dragged.stderr)
        self.close(self.evaluate("-", "distance", "--near", "132,-45", stdin=dragged.stdout), 0,
                   1e-10)

    def test_cut_pieces_join_up_again(self):
        self.batten("split", "a.json", "--at-length", "100,400", "--cut", "-o", "b.json")
        pieces = self.inspect("b.json")
        self.assertEqual([piece["shape"] for piece in pieces], ["insole-1", "insole-2"])
        self.close(pieces[0]["curve"]["length"], 300, 1e-10)
        [whole] = self.inspect("-", self.batten("join", "b.json", "--continuity", "g2").stdout)
        self.assertTrue(whole["closed"])
        self.close(whole["curve"]["area"], self.inspect("a.json")[0]["curve"]["area"], 1e-8)

    def test_transform_mirrors_scales_rotates_and_moves_in_that_order(self):
        done = self.batten("transform", "a.json", "--move", "10,0", "--rotate", 90, "--scale", 2,
                           "--mirror", "x", "--to-units", "cm")
        self.close(self.evaluate("-", "x y", "--at", 1, stdin=done.stdout), [[4.2, -0.8]], 1e-14)
        self.assertEqual(json.loads(done.stdout)["unit"], "UNIT_CENTIMETRE")

    def test_errors_name_their_field(self):
        self.refuses(2, "parameters[0] is 23", "split", "a.json", "--at", 23)
        self.refuses(2, "reach is 0", "drag", "a.json", "--at", 1, "--by", "1,1", "--reach", 0)
        self.refuses(2, "knot is 22", "drag", "a.json", "--knot", 22, "--by", "1,1")
        self.refuses(2, "--by, --to", "drag", "a.json", "--at", 1)
        self.refuses(2, "--method bspline", "fit", INSOLE, "--degree", 2)
        spline = {"degree": 1, "control_points": [0, 0, 1, 1], "knot_vector": [0, 0, 1, 1]}
        for field, value in (("knot_vector", [0, 2, 1, 3]), ("weights", [1, -1])):
            document = json.dumps({"shapes": [{"bspline": {**spline, field: value}}]})
            self.refuses(2, field + "[", "evaluate", "-", stdin=document)
