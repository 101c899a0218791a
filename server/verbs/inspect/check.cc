#include <utility>

#include "batten/v1/check.pb.h"
#include "core/base/stop.h"
#include "core/check/criteria.h"
#include "core/edit/transform.h"
#include "core/formats/drawing/svg_writer.h"
#include "server/verbs/handlers.h"
#include "server/verbs/inspect/check_seams.h"
#include "server/wire/wire_document.h"
#include "server/wire/wire_enums.h"
#include "server/wire/wire_surfaces.h"

namespace batten::verbs {

using check::Specimen;
using common::Limits;
using document::Document;
using document::Unit;

namespace {

using Specimens = std::vector<std::unique_ptr<Specimen>>;

constexpr size_t kMostMarks = 300;

absl::StatusOr<Specimens> SpecimensOf(Document document,
                                      const v1::CheckRequest& request,
                                      Unit unit, const Limits& limits) {
  ASSIGN_OR_RETURN(const std::vector<document::Shape*> shapes,
                   wire::Select(document, request.shapes()));
  const double factor =
      document::MillimetresPer(document.unit) / document::MillimetresPer(unit);
  Specimens specimens;
  for (document::Shape* shape : shapes) {
    if (shape->role == document::Role::kNote) continue;
    if (Warnings none; factor != 1) {
      ASSIGN_OR_RETURN(
          shape->geometry,
          edit::Transform(shape->geometry,
                          Affine::Scale({factor, factor, factor}), none));
    }
    absl::StatusOr<std::unique_ptr<Specimen>> made =
        Specimen::Of(*shape, request.scattered(),
                     std::max<size_t>(limits.points / shapes.size(), 50'000));
    RETURN_IF_ERROR(Within(document::Describe(*shape), made.status()));
    specimens.push_back(*std::move(made));
  }
  if (specimens.empty())
    return Error(kWrongShapeType,
                 "the shapes are all notes, which are not checked");
  return specimens;
}

absl::Status CheckCriteria(const v1::CheckRequest& request) {
  RETURN_IF_ERROR(wire::CheckEnum(v1::Smoothness_IsValid(request.continuity()),
                                  request.continuity(), "continuity"));
  RETURN_IF_ERROR(wire::ReadPositive(request.has_tolerance(),
                                     request.tolerance(), "tolerance")
                      .status());
  RETURN_IF_ERROR(wire::ReadPositive(request.has_min_radius(),
                                     request.min_radius(), "min_radius")
                      .status());
  if (request.has_against() != request.has_tolerance())
    return Error(kInvalidField, "`against` and `tolerance` go together");
  if (request.has_against() ||
      request.continuity() != v1::SMOOTHNESS_UNSPECIFIED ||
      request.has_min_radius() || request.closed() ||
      request.no_self_crossing() || !request.matches().empty())
    return absl::OkStatus();
  return Error(kInvalidField,
               "there is nothing to check; give `against`, `continuity`, "
               "`min_radius`, `closed`, `no_self_crossing` or `matches`");
}

class Checker {
 public:
  Checker(const v1::CheckRequest& request, Unit unit,
          v1::CheckResponse& response)
      : request_(request), unit_(unit), response_(response) {}

  void Compare(const Specimens& sources, const Specimens& others,
               v1::Criterion criterion) {
    std::vector<const Specimen*> targets;
    std::vector<Box> boxes;
    for (const auto& other : others) {
      if (other->IsCloud()) continue;
      targets.push_back(other.get());
      boxes.push_back(other->bounds());
    }
    if (targets.empty()) return;
    const BoxTree tree(boxes);
    const auto distance = [&](const Vec3& point) {
      double least = kInfinity;
      tree.SearchNear(point, [&](int index) {
        least = std::min(least, targets[index]->DistanceFrom(point));
        return least * least;
      });
      return least;
    };
    for (const auto& source : sources) {
      check::Finding finding =
          source->Within(distance, request_.tolerance(), strays_);
      finding.words = fmt::format(
          "it is up to {:.4g} {} from the {} shapes, and the tolerance is {} "
          "{}",
          *finding.value, document::Symbol(unit_),
          criterion == v1::CRITERION_DEVIATION ? "approved" : "checked",
          request_.tolerance(), document::Symbol(unit_));
      Record(*source, criterion, finding);
    }
  }

  void Examine(const Specimen& specimen) {
    if (std::holds_alternative<curve::Knots>(specimen.shape().geometry)) return;
    if (request_.continuity() != v1::SMOOTHNESS_UNSPECIFIED)
      Record(specimen, v1::CRITERION_CONTINUITY,
             specimen.HasContinuity(
                 wire::ToCore<measure::Smoothness>(request_.continuity())));
    if (request_.has_min_radius())
      Record(specimen, v1::CRITERION_MIN_RADIUS,
             specimen.HasRadius(request_.min_radius()));
    if (request_.closed() && document::IsCut(specimen.shape().role))
      Record(specimen, v1::CRITERION_CLOSED, specimen.IsClosed());
    if (request_.no_self_crossing())
      Record(specimen, v1::CRITERION_SELF_CROSSING, specimen.IsSimple());
  }

  absl::StatusOr<std::string> Draw(const Specimens& checked,
                                   const Specimens& approved,
                                   const Limits& limits) const {
    Document picture = {.unit = unit_, .sample_size = "approved"};
    for (const Specimens* side : {&approved, &checked}) {
      for (const auto& specimen : *side) {
        // In the picture, two surfaces in one place would only hide each other.
        if (side == &approved &&
            document::IsSurfaceOrMesh(specimen->shape().geometry))
          continue;
        picture.shapes.emplace_back(specimen->shape()).size =
            side == &approved ? "approved" : "checked";
      }
    }
    std::vector<Vec3> marks = failures_;
    for (size_t k = 0; k < strays_.size(); k += 1 + strays_.size() / kMostMarks)
      marks.push_back(strays_[k]);
    for (const Vec3& mark : marks)
      picture.shapes.push_back({"failure", "", document::Role::kDrillHole,
                                curve::Knots{3, false, {mark}}, "", "failing"});
    ASSIGN_OR_RETURN(
        formats::Written written,
        formats::WriteSvg(picture, {}, {.most_points = limits.points}));
    return std::move(written.bytes);
  }

 private:
  void Record(const Specimen& specimen, v1::Criterion criterion,
              const check::Finding& finding) {
    v1::Verdict* verdict = response_.add_verdicts();
    verdict->set_shape(specimen.shape().name);
    verdict->set_criterion(criterion);
    verdict->set_passed(finding.passed);
    verdict->set_message(finding.words);
    if (finding.value) verdict->set_value(*finding.value);
    if (finding.spot) {
      wire::WriteLocation(*specimen.surface(), *finding.spot,
                          verdict->mutable_location());
    } else if (finding.t) {
      wire::WriteLocation(*specimen.curve(), *finding.t,
                          verdict->mutable_location());
    } else if (finding.value || finding.point) {
      wire::Append(specimen.PointOf(finding), 3,
                   verdict->mutable_location()->mutable_point());
    }
    if (!finding.passed) failures_.push_back(specimen.PointOf(finding));
  }

  const v1::CheckRequest& request_;
  Unit unit_;
  v1::CheckResponse& response_;
  std::vector<Vec3> failures_;
  std::vector<Vec3> strays_;
};

}  // namespace

absl::Status HandleCheck(const v1::CheckRequest& request, const Limits& limits,
                         v1::CheckResponse& response) {
  RETURN_IF_ERROR(CheckCriteria(request));
  ASSIGN_OR_RETURN(Document document,
                   wire::FromWire(request.document(), limits));
  const Unit unit = document.unit;
  RETURN_IF_ERROR(CheckSeams(request, document, response));
  ASSIGN_OR_RETURN(const Specimens checked,
                   SpecimensOf(std::move(document), request, unit, limits));
  Checker checker(request, unit, response);
  for (const auto& specimen : checked) {
    if (specimen->facets() != nullptr &&
        (request.has_min_radius() ||
         request.continuity() != v1::SMOOTHNESS_UNSPECIFIED))
      return Error(kWrongShapeType,
                   "{} is a mesh of flat triangles, so it has no `continuity` "
                   "or `min_radius`",
                   document::Describe(specimen->shape()));
    checker.Examine(*specimen);
  }
  absl::StatusOr<Specimens> approved = Specimens();
  if (request.has_against()) {
    absl::StatusOr<Document> against =
        wire::FromWire(request.against(), limits);
    approved = against.ok()
                   ? SpecimensOf(*std::move(against), request, unit, limits)
                   : against.status();
    RETURN_IF_ERROR(Within("against", approved.status()));
    const auto only_clouds = [](const Specimens& side) {
      return std::ranges::all_of(side, &Specimen::IsCloud);
    };
    if (only_clouds(checked) && only_clouds(*approved))
      return Error(kWrongShapeType,
                   "both documents are scattered points; one must have a curve "
                   "or a surface to measure them to");
    checker.Compare(checked, *approved, v1::CRITERION_DEVIATION);
    checker.Compare(*approved, checked, v1::CRITERION_COVERAGE);
  }
  RETURN_IF_ERROR(CheckStop());
  if (response.verdicts().empty())
    return Error(kWrongShapeType,
                 "none of the criteria applies to these shapes");
  response.set_passed(
      std::ranges::all_of(response.verdicts(), &v1::Verdict::passed));
  if (request.draw()) {
    ASSIGN_OR_RETURN(*response.mutable_svg(),
                     checker.Draw(checked, *approved, limits));
  }
  return absl::OkStatus();
}

}  // namespace batten::verbs
