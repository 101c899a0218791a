// The methods of Fit. Each turns one shape into another and measures it.
#pragma once

#include <optional>

#include "batten/v1/fit.pb.h"
#include "core/curve/flatten.h"
#include "core/document/document.h"
#include "server/limits.h"

namespace batten {

struct FitJob {
  const v1::FitRequest& request;
  const Limits& limits;
  const Geometry& input;
  v1::Report& report;  // For what only the method knows.
  Warnings& warnings;

  // The input's knots, as the request amends them. It is an error to have none.
  absl::StatusOr<Knots> AmendedKnots() const;

  // Whether the request amends them at all.
  bool Amends() const;
};

struct Fitted {
  Geometry geometry;
  std::optional<Deviation> deviation;
};

absl::StatusOr<Fitted> FitFair(const FitJob& job);
absl::StatusOr<Fitted> FitBSpline(const FitJob& job);
absl::StatusOr<Fitted> FitAesthetic(const FitJob& job);

// The shape that an aesthetic request for the whole curve makes from nothing.
absl::StatusOr<Shape> MakeWholeAesthetic(const v1::AestheticOptions& options,
                                         v1::Report& report);

}  // namespace batten
