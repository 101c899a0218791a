// The methods of Fit, which the table in fit.cc chooses among. Each converts
// its options, and calls the core for a verified result.
#pragma once

#include <optional>

#include "server/verbs/fit/fit_call.h"

namespace batten::verbs {

// Whether the request opens, closes or marks knots.
inline bool Amends(const v1::FitRequest& request) {
  return request.closure() != v1::CLOSURE_UNSPECIFIED ||
         !request.corners().empty() || !request.start_tangent().empty() ||
         !request.end_tangent().empty();
}

inline absl::Status RefuseAmending(const v1::FitRequest& request) {
  if (!Amends(request)) return absl::OkStatus();
  return Error(kInvalidField, "closure, corners and tangents apply to curves");
}

inline std::optional<double> ToleranceOf(const v1::FitRequest& request) {
  return request.has_tolerance() ? std::optional(request.tolerance())
                                 : std::nullopt;
}

// Whether the request asks for few pieces near its input.
inline bool Approximates(const v1::FitRequest& request) {
  return request.approximate() || request.fairest();
}

inline bool HasKnots(const document::Geometry& geometry) {
  return document::KnotsOf(geometry) != nullptr;
}

// Methods that make one shape of each.
absl::StatusOr<check::Verified> FitFair(const FitJob& job);
absl::StatusOr<check::Verified> FitBSpline(const FitJob& job);
absl::StatusOr<check::Verified> FitAesthetic(const FitJob& job);
absl::StatusOr<check::Verified> FitSpans(const FitJob& job);
absl::StatusOr<check::Verified> FitOneArcAPoint(const FitJob& job);
absl::StatusOr<check::Verified> FitTwoArcsASpan(const FitJob& job);
absl::StatusOr<check::Verified> FitFewArcs(const FitJob& job);
absl::StatusOr<check::Verified> FitPlaneLattice(const FitJob& job);
absl::StatusOr<check::Verified> FitSphereLattice(const FitJob& job);
absl::StatusOr<check::Verified> FitTriangles(const FitJob& job);
absl::StatusOr<check::Verified> FitSubdivision(const FitJob& job);

// Methods that take the whole document.
absl::Status WeldArcs(FitCall& call);
absl::Status AddWholeAesthetic(FitCall& call);
absl::Status FitPatches(FitCall& call);
absl::Status FitHulls(FitCall& call);

}  // namespace batten::verbs
