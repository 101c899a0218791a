#include "core/cut/pattern/piece.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/base/stop.h"
#include "core/curve/flatten.h"
#include "core/document/outline.h"
#include "core/math/box_tree.h"
#include "core/measure/continuity.h"

namespace batten::cut {

using document::Role;
using document::Shape;

namespace {

// In millimetres. No seam is shorter, and no flaw of a file is longer.
constexpr double kShortestEdge = 0.1;

// A sew line goes all round its piece if it is at least this share of the
// outline's size. A smaller loop is that of a pocket, or of a hole.
constexpr double kLeastSewShare = 0.6;

// Returns a rough polygon of a shape, which is enough to tell what is in it.
std::vector<Vec3> RoughPolygon(const Shape& shape) {
  const curve::Curve* curve = document::AsCurve(shape.geometry);
  if (curve == nullptr) return document::DefiningPoints(shape.geometry);
  std::vector<Vec3> points;
  for (int k = 0; k < 16 * curve->span_count(); ++k)
    points.push_back(curve::PointAt(*curve, k / 16.0));
  return points;
}

}  // namespace

std::vector<Piece> ByPieceAndSize(std::vector<Shape> shapes) {
  std::vector<Piece> pieces;
  std::map<std::pair<std::string, std::string>, size_t> places;
  for (Shape& shape : shapes) {
    const size_t place =
        places.try_emplace({shape.piece, shape.size}, places.size())
            .first->second;
    pieces.resize(places.size());
    pieces[place].push_back(std::move(shape));
  }
  return pieces;
}

void NamePieces(std::vector<Shape>& shapes) {
  std::vector<Shape*> loose;
  for (Shape& shape : shapes) {
    if (shape.piece.empty() && !document::IsSurfaceOrMesh(shape.geometry))
      loose.push_back(&shape);
  }
  std::vector<Box> boxes;
  for (const Shape* shape : loose)
    boxes.push_back(document::BoundsOf(shape->geometry));
  std::vector<int> order(loose.size());
  for (int i = 0; i < std::ssize(order); ++i) order[i] = i;
  std::ranges::stable_sort(order, {}, [&](int i) { return -boxes[i].Size(); });
  const BoxTree tree(boxes);
  std::map<std::pair<std::string, std::string>, int> uses;
  for (const int i : order) {
    Shape& outline = *loose[i];
    if (!outline.piece.empty() || !document::IsCut(outline.role) ||
        !document::IsClosed(outline.geometry) || Stopped(16))
      continue;
    std::string name = document::BaseName(outline);
    if (name.empty()) name = "piece";
    const int count = ++uses[{name, outline.size}];
    outline.piece = count == 1 ? name : fmt::format("{} ({})", name, count);
    outline.role = Role::kOutline;
    const std::vector<Vec3> polygon = RoughPolygon(outline);
    tree.ForEachOverlap(boxes[i], [&](int k) {
      Shape& inner = *loose[k];
      if (!inner.piece.empty() || inner.size != outline.size) return;
      const std::vector<Vec3> points = RoughPolygon(inner);
      // A line may end on the outline, and a hole may touch it.
      const auto within = std::ranges::count_if(points, [&](const Vec3& point) {
        return !Stopped(1 + static_cast<int>(polygon.size() / 16)) &&
               IsInside(point, polygon);
      });
      if (4 * within < 3 * std::ssize(points)) return;
      inner.piece = outline.piece;
      if (inner.role == Role::kNone)
        inner.role =
            document::IsClosed(inner.geometry) ? Role::kHole : Role::kInnerLine;
    });
  }
}

std::string DescribePiece(const Piece& piece) {
  return "piece " + Quote(piece[0].piece) +
         (piece[0].size.empty() ? "" : " in size " + Quote(piece[0].size));
}

std::optional<std::string> NoteOf(const Piece& piece, std::string_view key) {
  for (const Shape& shape : piece) {
    if (shape.role != Role::kNote || !document::IsMarker(shape)) continue;
    if (auto value = document::ValueOf(
            document::KnotsOf(shape.geometry)->Mark(0).label, key))
      return value;
  }
  return std::nullopt;
}

std::optional<size_t> FindSewLine(const Piece& piece) {
  const Shape& outline = piece[document::FindOutline(piece)];
  if (outline.role != Role::kOutline) return std::nullopt;
  const Box bounds = document::BoundsOf(outline.geometry);
  const double near = kOnOutline * bounds.Size();
  const auto mirror = std::ranges::find(piece, Role::kMirrorLine, &Shape::role);
  const std::optional<Vec3> along = AxisOf(piece, Role::kMirrorLine);
  const auto on_fold = [&](const Vec3& point) {
    return along &&
           Fold{document::DefiningPoints(mirror->geometry)[0], *along, near}
               .Holds(point);
  };
  std::optional<size_t> found;
  double largest = kLeastSewShare * bounds.Size();
  for (size_t i = 0; i < piece.size(); ++i) {
    if (piece[i].role != Role::kSewLine) continue;
    const std::vector<Vec3>& points =
        document::DefiningPoints(piece[i].geometry);
    const Box box = document::BoundsOf(piece[i].geometry);
    if (points.size() < 2 || box.Size() < largest ||
        box.Size() > bounds.Size() + 10 * near ||
        !(document::IsClosed(piece[i].geometry) ||
          (points.size() > 2 && on_fold(points.front()) &&
           on_fold(points.back()))))
      continue;
    found = i;
    largest = box.Size();
  }
  return found;
}

size_t FindNetLine(const Piece& piece) {
  return FindSewLine(piece).value_or(document::FindOutline(piece));
}

std::vector<curve::SpanRun> EdgesOf(const Shape& line, document::Unit unit) {
  const curve::Curve& curve = *document::AsCurve(line.geometry);
  std::vector<int> corners;
  if (const curve::Knots* knots = document::KnotsOf(line.geometry)) {
    for (const auto& [index, mark] : knots->marks) {
      if (mark.corner && index < curve.span_count()) corners.push_back(index);
    }
  } else {
    corners = measure::MeasureContinuity(curve).corners;
  }
  if (corners.empty() || (!curve.closed() && corners[0] != 0))
    corners.insert(corners.begin(), 0);
  corners.push_back(corners[0] + curve.span_count());
  std::vector<curve::SpanRun> edges;
  for (size_t k = 1; k < corners.size(); ++k) {
    const curve::SpanRun edge(curve, corners[k - 1],
                              corners[k] - corners[k - 1]);
    if (corners.size() == 2 ||
        curve::Hull(edge).Size() * document::MillimetresPer(unit) >=
            kShortestEdge)
      edges.push_back(edge);
  }
  return edges;
}

bool Fold::Holds(const curve::Curve& edge) const {
  for (int k = 0; k <= 4 * edge.span_count(); ++k) {
    if (!Holds(curve::PointAt(edge, k / 4.0))) return false;
  }
  // A short edge that leaves the fold is near it too.
  const Vec3 chord =
      curve::PointAt(edge, edge.span_count()) - curve::PointAt(edge, 0);
  return std::abs(Dot(chord, along)) > 10 * std::abs(Cross2(chord, along));
}

Affine Fold::Mirror() const {
  Affine map = {2 * along.x * along - Vec3{1, 0},
                2 * along.y * along - Vec3{0, 1}};
  map.origin = point - map.Vector(point);
  return map;
}

std::optional<Fold> FindFold(const Piece& piece, document::Unit unit) {
  const Shape& outline = piece[document::FindOutline(piece)];
  const curve::Curve* curve = document::AsCurve(outline.geometry);
  const std::optional<Vec3> along = AxisOf(piece, Role::kMirrorLine);
  if (curve == nullptr || !along) return std::nullopt;
  const Shape& mirror =
      *std::ranges::find(piece, Role::kMirrorLine, &Shape::role);
  const Fold fold = {document::DefiningPoints(mirror.geometry)[0], *along,
                     kOnOutline * curve::Hull(*curve).Size()};
  const bool touches =
      curve->closed()
          ? std::ranges::any_of(
                EdgesOf(outline, unit),
                [&](const curve::SpanRun& edge) { return fold.Holds(edge); })
          : fold.Holds(curve::PointAt(*curve, 0)) &&
                fold.Holds(curve::PointAt(*curve, curve->span_count()));
  return touches ? std::optional(fold) : std::nullopt;
}

void WarnIfHalf(const Piece& piece, document::Unit unit, Warnings& warnings) {
  if (FindFold(piece, unit))
    warnings.push_back(
        fmt::format("piece {} is one half, and is cut as that; layout with "
                    "`unfold` makes it "
                    "whole",
                    Quote(piece[0].piece)));
}

std::optional<Vec3> AxisOf(const Piece& piece, Role role) {
  for (const Shape& shape : piece) {
    const std::vector<Vec3>& points = document::DefiningPoints(shape.geometry);
    if (shape.role != role || points.empty()) continue;
    const Vec3 along = Flat(points.back() - points.front());
    if (along != Vec3{}) return Normalized(along);
  }
  return std::nullopt;
}

absl::StatusOr<std::vector<Vec3>> PolygonOf(const curve::Curve& curve,
                                            double tolerance,
                                            size_t most_points) {
  ASSIGN_OR_RETURN(const curve::Flattened flat,
                   curve::Flatten(curve, tolerance, most_points));
  std::vector<Vec3> points;
  for (const auto& [span, u] : flat.places)
    points.push_back(Flat(curve.At(span, u).point));
  if (curve.closed()) points.pop_back();
  return points;
}

bool IsInside(const Vec3& point, const std::vector<Vec3>& polygon) {
  bool inside = false;
  for (size_t i = 0; i < polygon.size(); ++i) {
    const Vec3& a = polygon[i];
    const Vec3& b = polygon[(i + 1) % polygon.size()];
    if ((a.y > point.y) != (b.y > point.y) &&
        (Cross2(b - a, point - a) > 0) == (b.y > a.y))
      inside = !inside;
  }
  return inside;
}

}  // namespace batten::cut
