"""Reads the mesh formats, and measures a mesh, with no code of Batten's."""

import base64
import collections
import json
import struct

import numpy as np


def read_obj(data):
    rows = [line.split() for line in data.decode().splitlines()]
    points = np.array([row[1:] for row in rows if row[0] == "v"], float)
    return points[
        [[int(word.split("/")[0]) - 1 for word in row[1:]] for row in rows if row[0] == "f"]
    ]


def read_stl(data):
    facets = np.frombuffer(
        data, [("normal", "<f4", 3), ("at", "<f4", (3, 3)), ("_", "<u2")], -1, 84
    )
    assert len(facets) == struct.unpack_from("<I", data, 80)[0]
    return facets["at"].astype(float)


def read_gltf(data):
    """In metres, with y up."""
    if data.startswith(b"glTF"):
        total, length = struct.unpack_from("<2I", data, 8)
        assert total == len(data) and length % 4 == 0
        model, buffer = json.loads(data[20:][:length]), data[28:][length:]
    else:
        model = json.loads(data)
        buffer = base64.b64decode(model["buffers"][0]["uri"].split(",")[1])

    def array(index, kind):
        view = model["bufferViews"][model["accessors"][index]["bufferView"]]
        return np.frombuffer(buffer, kind, view["byteLength"] // 4, view["byteOffset"]).reshape(
            -1, 3
        )

    part = model["meshes"][0]["primitives"][0]
    matrix = np.reshape(model["nodes"][0]["matrix"], (4, 4))[:3, :3]
    return (array(part["attributes"]["POSITION"], "<f4") @ matrix)[array(part["indices"], "<u4")]


def open_sides(triangles):
    sides = collections.Counter(
        (tuple(corners[k - 1]), tuple(corners[k])) for corners in triangles for k in range(3)
    )
    return sum(count != sides.get((b, a)) for (a, b), count in sides.items())


def volume(triangles):
    return np.linalg.det(triangles).sum() / 6
