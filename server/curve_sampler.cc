#include "server/curve_sampler.h"

#include <algorithm>
#include <cmath>

#include "core/base/stop.h"
#include "core/measure/curvature_graph.h"
#include "server/curve_places.h"

namespace batten {

using Request = v1::EvaluateRequest;

CurveSampler::CurveSampler(const Shape& shape, const Request& request,
                           const std::vector<Vec3>& targets)
    : shape_(shape),
      curve_(*AsCurve(shape.geometry)),
      request_(request),
      targets_(targets) {}

absl::StatusOr<std::unique_ptr<Sampler>> CurveSampler::Create(
    const Shape& shape, const Request& request,
    const std::vector<Vec3>& targets) {
  CurveSampler sampler(shape, request, targets);
  for (const int quantity : request.quantities()) {
    RETURN_IF_ERROR(CheckEnum(quantity != 0 && v1::Quantity_IsValid(quantity),
                              quantity, "quantities"));
    if (quantity >= v1::QUANTITY_NORMAL)
      return Error(kWrongShapeType, "{} is for surfaces",
                   v1::Quantity_Name(quantity));
    sampler.wanted_ |= 1U << quantity;
  }
  if (request.has_spacing() || request.has_arc_lengths() ||
      sampler.Wants(v1::QUANTITY_ARC_LENGTH))
    sampler.ruler_.emplace(sampler.curve_);
  if (request.has_project()) sampler.projector_.emplace(sampler.curve_);
  ASSIGN_OR_RETURN(sampler.count_, sampler.CountSamples());
  return std::make_unique<CurveSampler>(std::move(sampler));
}

absl::StatusOr<std::vector<double>> CurveSampler::FindDirections() const {
  if (curve_.dimension() != 2)
    return Error(kNotPlanar, "directions need a 2D curve");
  RETURN_IF_ERROR(CheckFinite(request_.directions().values(), "directions"));
  std::vector<double> parameters;
  for (int i = 0; i < request_.directions().values_size(); ++i) {
    const double angle = request_.directions().values(i);
    const std::vector<double> found =
        ParametersHeading(curve_, {std::cos(angle), std::sin(angle)});
    if (found.empty())
      return Error(kOutOfRange,
                   "directions[{}] is {:.6g} radians ({:.6g} degrees), and the "
                   "curve never heads that way",
                   i, angle, angle * 180 / kPi);
    parameters.insert(parameters.end(), found.begin(), found.end());
  }
  return parameters;
}

absl::StatusOr<double> CurveSampler::CountSamples() {
  const auto list = [&](absl::StatusOr<std::vector<double>> parameters)
      -> absl::StatusOr<double> {
    ASSIGN_OR_RETURN(listed_, std::move(parameters));
    return static_cast<double>(listed_.size());
  };
  switch (request_.where_case()) {
    case Request::kParameters:
      return list(ReadParameters(curve_, request_.parameters()));
    case Request::kArcLengths:
      return list(ReadArcLengths(*ruler_, request_.arc_lengths()));
    case Request::kDirections:
      return list(FindDirections());
    case Request::kSamples:
      if (request_.samples() < 2)
        return Error(kInvalidField,
                     "samples is {}; it must be at least 2, for the two ends",
                     request_.samples());
      return static_cast<double>(request_.samples());
    case Request::kSpacing:
      RETURN_IF_ERROR(CheckPositive(request_.spacing(), "spacing"));
      return std::max(1.0, std::ceil(ruler_->total() * (1 - 1e-12) /
                                     request_.spacing())) +
             (curve_.closed() ? 0 : 1);

    case Request::kProject:
      return static_cast<double>(targets_.size());
    default:
      break;
  }
  return Error(kInvalidField,
               "where is not set; give one of parameters, samples, spacing, "
               "arc_lengths, project or directions");
}

int CurveSampler::NumbersPerSample() const {
  const int dimension = curve_.dimension();
  int numbers = 1 + dimension + (request_.has_project() ? 1 : 0);
  for (const v1::Quantity scalar :
       {v1::QUANTITY_CURVATURE, v1::QUANTITY_TORSION, v1::QUANTITY_ARC_LENGTH})
    numbers += Wants(scalar) ? 1 : 0;
  if (Wants(v1::QUANTITY_TANGENT)) numbers += dimension;
  if (Wants(v1::QUANTITY_EVOLUTE)) numbers += dimension;
  if (Wants(v1::QUANTITY_DERIVATIVES)) numbers += 3 * dimension;
  return numbers;
}

double CurveSampler::EvenParameter(int64_t index) const {
  return static_cast<double>(index) * curve_.span_count() / (count_ - 1);
}

// Each span writes its own samples straight into the reply.
void CurveSampler::FillEvenPoints(int64_t first, int count,
                                  v1::Samples& out) const {
  const ptrdiff_t dimension = curve_.dimension();
  double* const parameters =
      out.mutable_parameters()->AddNAlreadyReserved(count);
  double* const points =
      out.mutable_points()->AddNAlreadyReserved(count * curve_.dimension());
  for (int i = 0; i < count; ++i) parameters[i] = EvenParameter(first + i);
  for (ptrdiff_t done = 0; done < count;) {
    const Place place = Locate(curve_, parameters[done]);
    const ptrdiff_t limit =
        std::min<ptrdiff_t>(count, done + kBlock - (first + done) % kBlock);
    const ptrdiff_t end =
        std::lower_bound(parameters + done + 1, parameters + limit,
                         place.span + 1.0) -
        parameters;
    curve_.Sample(place.span, place.u, EvenParameter(1),
                  {points + done * dimension, points + end * dimension});
    done = end;
  }
}

Place CurveSampler::Find(int64_t index, v1::Samples& out) const {
  switch (request_.where_case()) {
    case Request::kSamples:
      return Locate(curve_, EvenParameter(index));
    case Request::kSpacing: {
      const bool is_end =
          !curve_.closed() && static_cast<double>(index + 1) == count_;
      return ruler_->PlaceAt(is_end ? ruler_->total()
                                    : static_cast<double>(index) *
                                          request_.spacing());
    }
    case Request::kProject: {
      const Foot foot = projector_->Nearest(targets_[index]);
      out.add_distances(foot.distance);
      return foot.place;
    }
    default:
      return Locate(curve_, listed_[index]);
  }
}

void CurveSampler::AddQuantities(Place place, v1::Samples& out) const {
  const int dimension = curve_.dimension();
  const Jet jet = MovingJet(curve_, place);
  if (Wants(v1::QUANTITY_TANGENT))
    Append(Tangent(jet), dimension, out.mutable_tangents());
  if (Wants(v1::QUANTITY_CURVATURE))
    out.add_curvatures(Curvature(jet, dimension));
  if (Wants(v1::QUANTITY_EVOLUTE))
    Append(CentreOfCurvature(jet), dimension, out.mutable_centres());
  if (Wants(v1::QUANTITY_TORSION)) out.add_torsions(Torsion(jet));
  if (Wants(v1::QUANTITY_ARC_LENGTH))
    out.add_arc_lengths(ruler_->LengthAt(place));
  if (Wants(v1::QUANTITY_DERIVATIVES)) {
    const Jet exact = curve_.At(place.span, place.u);
    Append(exact.d1, dimension, out.mutable_first_derivatives());
    Append(exact.d2, dimension, out.mutable_second_derivatives());
    Append(exact.d3, dimension, out.mutable_third_derivatives());
  }
}

absl::Status CurveSampler::Fill(int64_t first, int count,
                                v1::Samples& out) const {
  out.set_shape(shape_.name);
  out.set_dimension(curve_.dimension());
  out.mutable_parameters()->Reserve(count);
  out.mutable_points()->Reserve(count * curve_.dimension());
  if (request_.has_samples()) {
    FillEvenPoints(first, count, out);
    if (wanted_ == 0) return CheckStop(count);
  }
  for (int i = 0; i < count; ++i) {
    RETURN_IF_ERROR(CheckStop(4));
    const Place place = Find(first + i, out);
    if (!request_.has_samples()) {
      out.add_parameters(place.t());
      Append(curve_.At(place.span, place.u).point, curve_.dimension(),
             out.mutable_points());
    }
    if (wanted_ != 0) AddQuantities(place, out);
  }
  return absl::OkStatus();
}

}  // namespace batten
