#include <cmath>
#include <utility>

#include "core/curve/bspline_fit.h"
#include "core/fit/curve_fits.h"
#include "core/fit/near_fits.h"
#include "server/verbs/fit/fit_methods.h"
#include "server/wire/wire_curves.h"
#include "server/wire/wire_document.h"

namespace batten::verbs {

using check::Verified;
using curve::Knots;

namespace {

fit::SplineOptions SplineOptionsOf(const FitJob& job) {
  const v1::BSplineOptions& wire = job.request.bspline();
  fit::SplineOptions options = {.tolerance = ToleranceOf(job.request),
                                .smoothing = wire.smoothing(),
                                .most_points = job.limits.points};
  // A degree too large for an int stays too large.
  if (wire.has_degree())
    options.degree = static_cast<int>(std::min(wire.degree(), 1000U));
  return options;
}

absl::StatusOr<double> AlphaOf(const v1::AestheticOptions& options) {
  RETURN_IF_ERROR(wire::CheckFinite(options.alpha(), "alpha"));
  return options.has_alpha() ? options.alpha()
                             : curve::AestheticOptions().alpha;
}

// Fits a curve of few pieces near the job's points or curve.
absl::StatusOr<Verified> FitNearInput(const FitJob& job,
                                      const fit::CurveKind& kind) {
  const v1::FitRequest& request = job.request;
  const fit::NearOptions options = {
      kind, request.tolerance(), request.fairest(),
      request.continuity() == v1::SMOOTHNESS_G2, job.limits.points};
  if (document::AsCurve(job.input) != nullptr) {
    RETURN_IF_ERROR(job.CheckNotAmended());
    return fit::FewNearCurve(job.input, options, job.warnings);
  }
  ASSIGN_OR_RETURN(const Knots knots, job.AmendedKnots());
  return fit::FewNearKnots(knots, options, job.warnings);
}

}  // namespace

absl::StatusOr<Verified> FitFair(const FitJob& job) {
  const auto* earlier = std::get_if<curve::FairCurve>(&job.input);
  ASSIGN_OR_RETURN(const curve::FairOptions options,
                   wire::FromWire(job.request.fair(),
                                  earlier != nullptr ? earlier->options()
                                                     : curve::FairOptions()));
  if (Approximates(job.request)) return FitNearInput(job, fit::AsFair{options});
  ASSIGN_OR_RETURN(const Knots knots, job.AmendedKnots());
  fit::FairFacts facts;
  ASSIGN_OR_RETURN(Verified fair,
                   fit::FairThrough(knots, options, ToleranceOf(job.request),
                                    facts, job.warnings));
  wire::WriteContinuity(*document::AsCurve(fair.geometry()), facts.continuity,
                        job.report.mutable_continuity());
  job.report.set_newton_steps(facts.effort.newton_steps);
  job.report.set_sweeps(facts.effort.sweeps);
  return fair;
}

absl::StatusOr<Verified> FitBSpline(const FitJob& job) {
  const v1::BSplineOptions& wire = job.request.bspline();
  const fit::SplineOptions options = SplineOptionsOf(job);
  if (!wire.guides() && (wire.clamped() || !wire.weights().empty()))
    return Error(kInvalidField, "weights and clamped apply only to guides");
  if (options.tolerance && options.smoothing == 0 && !wire.guides())
    return FitNearInput(job, fit::AsSpline{options.degree});
  if (const curve::Curve* curve = document::AsCurve(job.input);
      curve != nullptr && !wire.guides()) {
    RETURN_IF_ERROR(job.CheckNotAmended());
    return fit::SplineNearCurve(*curve, options, job.warnings);
  }
  ASSIGN_OR_RETURN(const Knots knots, job.AmendedKnots());
  if (!wire.guides()) return fit::SplineNearKnots(knots, options, job.warnings);
  if (wire.smoothing() != 0)
    return Error(kInvalidField, "smoothing does not apply to guides");
  ASSIGN_OR_RETURN(
      curve::BSpline spline,
      curve::FromGuides(knots,
                        {options.degree.value_or(3),
                         {wire.weights().begin(), wire.weights().end()},
                         wire.clamped()},
                        job.warnings));
  return check::Verify(std::move(spline),
                       check::ByGuides{knots.points, knots.closed});
}

absl::StatusOr<Verified> FitAesthetic(const FitJob& job) {
  const v1::AestheticOptions& wire = job.request.aesthetic();
  ASSIGN_OR_RETURN(const double alpha, AlphaOf(wire));
  if (Approximates(job.request))
    return FitNearInput(job, fit::AsAesthetic{alpha});
  ASSIGN_OR_RETURN(const Knots knots, job.AmendedKnots());
  if (job.request.continuity() == v1::SMOOTHNESS_G2)
    return fit::AestheticG2Through(knots, alpha, ToleranceOf(job.request),
                                   job.warnings);
  const bool guides = wire.has_guides()
                          ? wire.guides()
                          : document::AsCurve(job.input) == nullptr &&
                                fit::LookLikeGuides(knots);
  double tangent_miss = 0;
  ASSIGN_OR_RETURN(
      Verified made,
      fit::AestheticFrom(knots, guides, {alpha, wire.nearest()},
                         ToleranceOf(job.request), tangent_miss, job.warnings));
  if (tangent_miss > 0) job.report.set_tangent_miss(tangent_miss);
  return made;
}

absl::Status AddWholeAesthetic(FitCall& call) {
  const v1::AestheticOptions& options = call.request.aesthetic();
  ASSIGN_OR_RETURN(const double alpha, AlphaOf(options));
  const v1::WholeCurve& whole = options.whole();
  const auto given = [](bool has, double value) {
    return has ? std::optional(value) : std::nullopt;
  };
  ASSIGN_OR_RETURN(
      curve::AestheticCurve curve,
      curve::WholeAestheticCurve(
          alpha, given(whole.has_start_direction(), whole.start_direction()),
          given(whole.has_end_direction(), whole.end_direction())));
  const curve::AestheticBounds bounds = curve::BoundsOfAlpha(alpha);
  v1::Report report;
  v1::AestheticBounds* out = report.mutable_aesthetic_bounds();
  if (std::isfinite(bounds.least_direction))
    out->set_least_direction(bounds.least_direction);
  if (std::isfinite(bounds.greatest_direction))
    out->set_greatest_direction(bounds.greatest_direction);
  if (std::isfinite(bounds.least_length))
    out->set_least_length(bounds.least_length);
  if (std::isfinite(bounds.greatest_length))
    out->set_greatest_length(bounds.greatest_length);
  ASSIGN_OR_RETURN(Verified made,
                   check::Verify(std::move(curve), check::FromFormula()));
  call.Deliver({}, "whole", std::move(made), std::move(report));
  return absl::OkStatus();
}

}  // namespace batten::verbs
