#include "core/fit/hull_fit.h"
#include "server/verbs/fit/fit_methods.h"

namespace batten::verbs {

namespace {

absl::StatusOr<check::Verified> FitHull(const FitJob& job) {
  const v1::FitRequest& request = job.request;
  if (request.closure() != v1::CLOSURE_UNSPECIFIED ||
      !request.start_tangent().empty() || !request.end_tangent().empty())
    return Error(kInvalidField, "closure and tangents apply to curves");
  curve::Knots offsets = *document::KnotsOf(job.input);
  for (const uint32_t knot : request.corners()) {
    if (knot >= offsets.points.size())
      return Error(kOutOfRange, "corners has {}, but there are {}", knot,
                   Count(offsets.size(), "offset"));
    offsets.marks[static_cast<int>(knot)].corner = true;
  }
  const v1::HullOptions& wire = request.hull();
  return fit::HullFrom(std::move(offsets),
                       {wire.chines().begin(), wire.chines().end()},
                       {.tolerance = request.tolerance(),
                        .half = wire.half(),
                        .round_bilge = wire.round_bilge(),
                        .blunt = wire.blunt(),
                        .most_faces = job.limits.faces},
                       job.warnings);
}

// Whether the shapes are the stations of one hull, each at its own x.
bool AreStations(const Shapes& shapes) {
  return shapes.size() > 1 &&
         std::ranges::all_of(shapes, [](const document::Shape* shape) {
           const Box box =
               Box::Around(document::KnotsOf(shape->geometry)->points);
           return box.Extent().x <= kNegligibleLength * box.Size();
         });
}

}  // namespace

absl::Status FitHulls(FitCall& call) {
  ASSIGN_OR_RETURN(const Shapes shapes, call.Select(HasKnots));
  if (!AreStations(shapes)) return call.FitEach(shapes, FitHull);
  curve::Knots all = {.dimension = 3};
  for (const document::Shape* shape : shapes) {
    const curve::Knots& station = *document::KnotsOf(shape->geometry);
    for (const auto& [knot, mark] : station.marks)
      all.marks[all.size() + knot].corner = mark.corner;
    std::ranges::copy(station.points, std::back_inserter(all.points));
  }
  v1::Report report;
  Warnings warnings;
  ASSIGN_OR_RETURN(check::Verified hull,
                   FitHull({call.request, call.limits, call.document().unit,
                            all, report, warnings}));
  call.Warn(warnings);
  call.Deliver(shapes, "hull", std::move(hull));
  return absl::OkStatus();
}

}  // namespace batten::verbs
