"""A DXF drawing with a little of everything, made by ezdxf."""

import ezdxf


def everything(version="R2018"):
    drawing = ezdxf.new(version)
    modern = version != "R12"
    inner = drawing.blocks.new("Inner", base_point=(1, 2))
    inner.add_arc((3, 2), 2, 30, 250, dxfattribs={"extrusion": (0, 0, -1)})
    inner.add_circle((0, 0), 1.5)
    inner.add_polyline2d([(0, 0, 0.5), (4, 0, -1.7), (4, 3, 0)], format="xyb", close=True)
    outer = drawing.blocks.new("Outer")
    outer.add_blockref("Inner", (5, 5), dxfattribs={"xscale": -1, "rotation": 20})
    space = drawing.modelspace()
    space.add_blockref("Outer", (30, 0), dxfattribs={"layer": "Blöcke"})
    space.add_blockref("Inner", (60, 0), dxfattribs={"xscale": 2, "yscale": 0.7, "rotation": 35})
    space.add_blockref("Inner", (0, 40), dxfattribs={"rotation": 10}).grid((2, 3), (12, 15))
    space.add_line((0, 0), (10, 0))
    space.add_line((0, 6), (10, 6))
    space.add_arc((10, 3), 3, -90, 90)
    space.add_line((0, 0), (0, 6))
    space.add_circle((3, 4, 5), 2, dxfattribs={"extrusion": (1, 2, 3)})
    space.add_polyline3d([(0, 0, 0), (5, 0, 3), (5, 5, 0), (0, 5, 7)])
    space.add_text("note")
    if modern:
        space.add_lwpolyline([(0, 0, 1), (9, 0, 0), (9, 9, -0.3)], format="xyb", close=True,
                             dxfattribs={"extrusion": (0, 0, -1), "elevation": 2})
        space.add_ellipse((20, 20), (6, 3), 0.4, 5, 1, dxfattribs={"extrusion": (0, 0, -1)})
        points = [(0, 20, 0), (5, 30, 1), (10, 20, 0), (15, 32, 0), (7, 37, 0)]
        space.add_rational_spline(points, [1, 3, 0.5, 2, 1])
        space.add_spline().set_closed(points)
        fitted = space.add_spline(points)
        fitted.dxf.start_tangent, fitted.dxf.end_tangent = (0, 1, 0), (-1, 0, 0)
    return drawing
