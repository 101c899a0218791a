#include "server/verbs/grade/graded_sizes.h"

#include <utility>

#include "core/base/make_each.h"
#include "core/cut/pattern/seams.h"
#include "core/document/outline.h"
#include "core/measure/arc_length.h"
#include "core/measure/extent.h"
#include "server/wire/wire_document.h"

namespace batten::verbs {

using document::Shape;
using grade::Graded;

namespace {

struct Delivery {
  std::vector<Shape> shapes;
  v1::GradeResponse measures;
};

absl::Status MeasureSize(const Graded& graded, v1::GradeResponse& out) {
  const Shape& largest = graded.shapes[graded.outline];
  const Box bounds = document::BoundsOf(largest.geometry);
  for (const Shape& outline : graded.shapes) {
    const curve::Curve* curve = document::AsCurve(outline.geometry);
    if (curve == nullptr ||
        (&outline != &largest &&
         (!curve->closed() || !document::IsCut(outline.role) ||
          document::IsHoleIn(outline, bounds))))
      continue;
    ASSIGN_OR_RETURN(const Box box,
                     grade::BoundsAlong(outline.geometry, graded.axis));
    v1::GradedSize* row = out.add_sizes();
    row->set_size(graded.size);
    row->set_shape(outline.name + "_" + graded.size);
    row->set_length(box.Extent().x);
    row->set_width(box.Extent().y);
    row->set_perimeter(measure::ArcLength(*curve).total());
    if (curve->closed()) row->set_area(Norm(measure::VectorArea(*curve)));
    if (box.Extent().z > 0) row->set_depth(box.Extent().z);
    if (graded.target && &outline == &largest) {
      if (graded.target->z > 0) row->set_target_depth(graded.target->z);
      row->set_target_length(graded.target->x);
      row->set_target_width(graded.target->y);
    }
  }
  return absl::OkStatus();
}

void MeasureSeams(const Graded& graded, document::Unit unit,
                  v1::GradeResponse& out) {
  std::vector<Shape> shapes = graded.shapes;
  cut::NamePieces(shapes);
  for (const cut::Piece& piece : grade::ByPiece(std::move(shapes))) {
    if (piece[0].piece.empty()) continue;
    uint32_t edge = 0;
    for (const cut::Seam& seam : cut::SeamsOf(piece, unit)) {
      v1::SeamLength* row = out.add_seams();
      row->set_size(graded.size);
      row->set_piece(piece[0].piece);
      row->set_edge(edge++);
      row->set_length(seam.length);
      row->mutable_parts()->Assign(seam.parts.begin(), seam.parts.end());
    }
  }
}

absl::StatusOr<Delivery> DeliverSize(const Graded& graded,
                                     const grade::Finish& finish, bool seams,
                                     Warnings& warnings) {
  if (!graded.seal)
    return Error(kSelfCheckFailed, "size {} was not verified",
                 Quote(graded.size));
  Delivery out;
  RETURN_IF_ERROR(MeasureSize(graded, out.measures));
  if (seams) MeasureSeams(graded, finish.pieces.unit, out.measures);
  absl::StatusOr<std::vector<grade::Finished>> made =
      grade::FinishSize(graded, finish, warnings);
  RETURN_IF_ERROR(Within("size " + Quote(graded.size), made.status()));
  for (grade::Finished& each : *made) {
    Shape& shape = out.shapes.emplace_back(std::move(each.shape));
    shape.size = graded.size;
    shape.name += "_" + graded.size;
    const curve::Curve* curve = document::AsCurve(shape.geometry);
    if (curve == nullptr) continue;
    v1::Report* report = out.measures.add_reports();
    wire::WriteReport(shape, report);
    if (each.reverse)
      report->mutable_reverse_deviation()->set_distance(*each.reverse);
    if (each.deviation)
      wire::WriteDeviation(*curve, *each.deviation,
                           report->mutable_deviation());
  }
  return out;
}

}  // namespace

absl::Status DeliverSizes(const std::vector<Graded>& run,
                          const grade::Finish& finish, bool seams,
                          document::Document& document,
                          v1::GradeResponse& response, Warnings& warnings) {
  if (run.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(
      std::vector<Delivery> deliveries,
      MakeEach<Delivery>(run.size(), grade::CountPoints(run[0].shapes),
                         warnings, [&](size_t i, Warnings& own) {
                           return DeliverSize(run[i], finish, seams, own);
                         }));
  for (Delivery& each : deliveries) {
    std::ranges::move(each.shapes, std::back_inserter(document.shapes));
    response.MergeFrom(each.measures);
  }
  return absl::OkStatus();
}

}  // namespace batten::verbs
