// A mesh is written as it is. Each surface is meshed to within the tolerance,
// less what the format's numbers lose to rounding. The vertices are then
// rounded as the file will hold them, and the deviation is measured from those.
// Last, the meshes are given normals and written in the format's own syntax.
#include "core/formats/mesh/mesh_writer.h"

#include <bit>
#include <utility>

#include "core/base/stop.h"
#include "core/formats/mesh/gltf.h"
#include "core/formats/mesh/shaded_mesh.h"
#include "core/text/text.h"

namespace batten::formats {
namespace {

// The default tolerance, relative to a surface's size: 0.1 mm in a metre. It
// trades smoothness against the number of triangles, which grows as its
// inverse.
constexpr double kMeshFileTolerance = 1e-4;

void AppendTriple(std::string& out, const char* key, const Vec3& v) {
  out += key;
  for (int axis = 0; axis < 3; ++axis) text::AppendNumber(out += ' ', v[axis]);
  out += '\n';
}

std::string AsObj(const std::vector<ShadedMesh>& meshes, document::Unit unit) {
  std::string out = fmt::format("# unit: {}\n", document::Symbol(unit));
  // OBJ numbers vertices and normals from 1, across all of a file's objects.
  size_t vertices = 1;
  size_t normals = 1;
  for (const ShadedMesh& mesh : meshes) {
    out += "o ";
    for (const char c : mesh.name)
      out += static_cast<unsigned char>(c) <= ' ' || c == '\\' || c == '#' ? '_'
                                                                           : c;
    out += '\n';
    for (size_t i = 0; i < mesh.vertices.size() && !Stopped(); ++i)
      AppendTriple(out, "v", mesh.vertices[i]);
    for (size_t i = 0; i < mesh.corners.size() && !Stopped(); ++i) {
      const Vec3& normal = mesh.corners[i].normal;
      out += fmt::format("vn {:.7g} {:.7g} {:.7g}\n", normal.x + 0.0,
                         normal.y + 0.0, normal.z + 0.0);
    }
    for (size_t i = 0; i < mesh.triangles.size() && !Stopped(); ++i) {
      out += 'f';
      for (const int corner : mesh.triangles[i])
        out += fmt::format(" {}//{}", vertices + mesh.corners[corner].vertex,
                           normals + corner);
      out += '\n';
    }
    vertices += mesh.vertices.size();
    normals += mesh.corners.size();
  }
  return out;
}

// Whether two corners are one point as STL holds them.
bool HasNoWidth(std::array<Vec3, 3> corners) {
  for (Vec3& corner : corners) corner = ToFloats(corner);
  return corners[0] == corners[1] || corners[1] == corners[2] ||
         corners[2] == corners[0];
}

void WarnOfLostTriangles(const document::Shape& shape, const mesh::Mesh& mesh,
                         Warnings& warnings) {
  size_t lost = 0;
  for (int i = 0; i < mesh.triangle_count(); ++i)
    lost += size_t{HasNoWidth(mesh.CornersOf(i))};
  if (lost > 0)
    warnings.push_back(
        fmt::format("{}: left out {} with two corners at one point",
                    document::Describe(shape), Count(lost, "triangle")));
}

// Returns a binary STL file. Its 80 bytes of free text name the unit.
std::string AsStl(const std::vector<ShadedMesh>& meshes, document::Unit unit) {
  std::string facets;
  uint32_t count = 0;
  for (const ShadedMesh& mesh : meshes) {
    for (const std::array<int, 3>& triangle : mesh.triangles) {
      std::array<Vec3, 3> p;
      for (int k = 0; k < 3; ++k)
        p[k] = ToFloats(mesh.vertices[mesh.corners[triangle[k]].vertex]);
      // Rounding may make two vertices one, and readers match them by value.
      if (HasNoWidth(p) || Stopped()) continue;
      AppendFloats(facets, Normalized(Cross(p[1] - p[0], p[2] - p[0])));
      for (const Vec3& point : p) AppendFloats(facets, point);
      facets.append(2, '\0');
      ++count;
    }
  }
  std::string out = fmt::format(
      "{:80}", fmt::format("Batten; unit: {}", document::Symbol(unit)));
  AppendWord(out, count);
  return out + facets;
}

}  // namespace

absl::StatusOr<Written> WriteMeshes(const document::Document& document,
                                    MeshFormat format,
                                    const WriteOptions& options) {
  Written out;
  std::vector<ShadedMesh> meshes;
  size_t room = options.most_points;
  for (const document::Shape& shape : document.shapes) {
    const mesh::Mesh* given = document::AsMesh(shape.geometry);
    const Box& hull = given != nullptr
                          ? given->bounds()
                          : document::AsSurface(shape.geometry)->hull();
    const double tolerance =
        options.tolerance.value_or(kMeshFileTolerance * hull.Size());
    // OBJ holds doubles. The others hold floats, which have 29 fewer bits.
    const double rounding =
        (format == MeshFormat::kObj ? 1 : 0x1p29) * hull.Rounding();
    if (tolerance <= 2 * rounding)
      return Error(
          kToleranceNotMet,
          "{}: this format rounds its coordinates by up to {:.2g}, too "
          "much for a tolerance of {:.3g}; allow more, or move the "
          "shape nearer the origin",
          document::Describe(shape), rounding, tolerance);
    if (given != nullptr) {
      if (format == MeshFormat::kStl)
        WarnOfLostTriangles(shape, *given, out.warnings);
      meshes.push_back(Shade(shape.name, *given));
      continue;
    }
    const surface::Surface& surface = *document::AsSurface(shape.geometry);
    ASSIGN_OR_RETURN(
        surface::Mesh mesh,
        surface::MeshSurface(
            surface, {.tolerance = tolerance - rounding, .most_points = room}));
    if (mesh.triangles.empty())
      return Error(kNoSolution, "{} has no area", document::Describe(shape));
    room -= std::min(room, mesh.vertices.size());
    if (format != MeshFormat::kObj) {
      for (Vec3& vertex : mesh.vertices) vertex = ToFloats(vertex);
    }
    RETURN_IF_ERROR(
        Within(document::Describe(shape),
               out.Add(Approximation::OfMesh(shape, mesh, tolerance))));
    meshes.push_back(Shade(shape.name, surface, std::move(mesh)));
  }
  if (format == MeshFormat::kObj) {
    out.bytes = AsObj(meshes, document.unit);
  } else if (format == MeshFormat::kStl) {
    out.bytes = AsStl(meshes, document.unit);
  } else {
    out.bytes = AsGltf(meshes, document.unit, format == MeshFormat::kGlb);
  }
  return out;
}

}  // namespace batten::formats
