#include "server/wire/wire_curves.h"

#include <utility>

#include "server/wire/wire_enums.h"
#include "server/wire/wire_values.h"

namespace batten::wire {

using curve::AestheticCurve;
using curve::ArcSpec;
using curve::BSpline;
using curve::FairCurve;
using curve::FairOptions;
using curve::Knots;
using curve::PlaneChain;
using curve::SignRule;
using profile::Profile;

namespace {

absl::StatusOr<ArcSpec> ReadArcSpec(const v1::ArcSpec& wire) {
  const google::protobuf::FieldDescriptor* field =
      v1::ArcSpec::descriptor()->FindFieldByNumber(wire.by_case());
  if (field == nullptr)
    return Error(kInvalidField,
                 "arc.by is not set; give one fact about the arc");
  ArcSpec spec = {
      ToCore<ArcSpec::By>(wire.by_case()), {}, wire.clockwise(), wire.large()};
  if (field->message_type() == nullptr) {
    spec.value.x = v1::ArcSpec::GetReflection()->GetDouble(wire, field);
    RETURN_IF_ERROR(CheckFinite(spec.value.x, "arc." + field->name()));
  } else {
    const auto& numbers = static_cast<const v1::Numbers&>(
        v1::ArcSpec::GetReflection()->GetMessage(wire, field));
    ASSIGN_OR_RETURN(spec.value,
                     ReadVector(numbers.values(), "arc." + field->name()));
  }
  return spec;
}

void WriteArcSpec(const ArcSpec& spec, v1::ArcSpec* out) {
  const google::protobuf::FieldDescriptor* field =
      v1::ArcSpec::descriptor()->FindFieldByNumber(ToWire(spec.by));
  if (field->message_type() == nullptr) {
    v1::ArcSpec::GetReflection()->SetDouble(out, field, spec.value.x);
  } else {
    Append(spec.value, 2,
           static_cast<v1::Numbers*>(
               v1::ArcSpec::GetReflection()->MutableMessage(out, field))
               ->mutable_values());
  }
  out->set_clockwise(spec.clockwise);
  out->set_large(spec.large);
}

absl::Status AddMark(const v1::KnotMark& wire, Knots& knots) {
  if (wire.knot() >= knots.points.size()) {
    return Error(kInvalidField, "knot is {}, but there are {}, counted from 0",
                 wire.knot(), Count(knots.size(), "knot"));
  }
  const bool sided =
      !wire.arriving_tangent().empty() || !wire.leaving_tangent().empty();
  if (wire.corner() ? !wire.tangent().empty() : sided) {
    return Error(kInvalidField,
                 "a corner takes arriving_tangent and leaving_tangent, and any "
                 "other knot takes tangent");
  }
  curve::KnotMark mark = {.corner = wire.corner(),
                          .label = wire.label(),
                          .starts_line = wire.starts_line()};
  if (wire.has_rule()) mark.rule = wire.rule();
  if (wire.repeats() > curve::kMostRepeats)
    return Error(kInvalidField, "repeats is over {}", curve::kMostRepeats);
  mark.repeats = static_cast<int>(wire.repeats());
  if (wire.has_arc()) {
    ASSIGN_OR_RETURN(mark.arc, ReadArcSpec(wire.arc()));
  }
  if (wire.corner()) {
    ASSIGN_OR_RETURN(mark.arriving,
                     ReadDirection(wire.arriving_tangent(), knots.dimension,
                                   "arriving_tangent"));
    ASSIGN_OR_RETURN(mark.leaving,
                     ReadDirection(wire.leaving_tangent(), knots.dimension,
                                   "leaving_tangent"));
  } else {
    ASSIGN_OR_RETURN(mark.leaving,
                     ReadDirection(wire.tangent(), knots.dimension, "tangent"));
    mark.arriving = mark.leaving;
  }
  if (!knots.marks.emplace(wire.knot(), std::move(mark)).second) {
    return Error(kInvalidField,
                 "knot {} already has a mark; it may have only one",
                 wire.knot());
  }
  return absl::OkStatus();
}

template <typename Wire>
absl::StatusOr<PlaneChain> ReadChain(const Wire& wire) {
  PlaneChain chain = {.closed = wire.closed()};
  ASSIGN_OR_RETURN(chain.dimension, ReadDimension(wire.dimension()));
  ASSIGN_OR_RETURN(chain.points, ReadPacked(wire.coordinates(), chain.dimension,
                                            "coordinates"));
  ASSIGN_OR_RETURN(const std::optional<Vec3> normal,
                   ReadDirection(wire.normal(), 3, "normal"));
  chain.normal = normal.value_or(chain.normal);
  return chain;
}

template <typename Wire>
void WriteChain(const PlaneChain& chain, Wire* out) {
  out->set_dimension(chain.dimension);
  Append(chain.points, chain.dimension, out->mutable_coordinates());
  out->set_closed(chain.closed);
  if (chain.dimension == 3) Append(chain.normal, 3, out->mutable_normal());
}

}  // namespace

absl::StatusOr<Knots> FromWire(const v1::Knots& wire) {
  Knots knots;
  ASSIGN_OR_RETURN(knots.dimension, ReadDimension(wire.dimension()));
  ASSIGN_OR_RETURN(knots.points, ReadPacked(wire.coordinates(), knots.dimension,
                                            "coordinates"));
  knots.closed =
      wire.has_closed() ? wire.closed() : curve::EndsMeet(knots.points);
  for (int i = 0; i < wire.marks_size(); ++i) {
    if (const absl::Status status = AddMark(wire.marks(i), knots); !status.ok())
      return Within(fmt::format("marks[{}]", i), status);
  }
  return knots;
}

void ToWire(const Knots& knots, v1::Knots* out) {
  out->set_dimension(knots.dimension);
  Append(knots.points, knots.dimension, out->mutable_coordinates());
  out->set_closed(knots.closed);
  for (const auto& [index, mark] : knots.marks) {
    if (mark == curve::KnotMark{}) continue;
    v1::KnotMark* wire = out->add_marks();
    wire->set_knot(index);
    wire->set_corner(mark.corner);
    wire->set_label(mark.label);
    wire->set_starts_line(mark.starts_line);
    wire->set_repeats(mark.repeats);
    if (mark.rule) wire->set_rule(*mark.rule);
    if (mark.arc) WriteArcSpec(*mark.arc, wire->mutable_arc());
    if (mark.corner && mark.arriving)
      Append(*mark.arriving, knots.dimension, wire->mutable_arriving_tangent());
    if (mark.leaving)
      Append(*mark.leaving, knots.dimension,
             mark.corner ? wire->mutable_leaving_tangent()
                         : wire->mutable_tangent());
  }
}

absl::StatusOr<FairOptions> FromWire(const v1::FairOptions& wire,
                                     FairOptions defaults) {
  RETURN_IF_ERROR(CheckEnum(v1::SignRule_IsValid(wire.sign_rule()),
                            wire.sign_rule(), "sign_rule"));
  if (wire.has_alpha()) defaults.alpha = wire.alpha();
  if (wire.sign_rule() != v1::SIGN_RULE_UNSPECIFIED) {
    defaults.sign_rule = wire.sign_rule() == v1::SIGN_RULE_POSITIVE
                             ? SignRule::kPositive
                             : SignRule::kLeastChange;
  }
  return defaults;
}

absl::StatusOr<FairCurve> FromWire(const v1::FairCurve& wire) {
  absl::StatusOr<Knots> knots = FromWire(wire.knots());
  RETURN_IF_ERROR(Within("knots", knots.status()));
  ASSIGN_OR_RETURN(const FairOptions options, FromWire(wire.options(), {}));
  ASSIGN_OR_RETURN(const std::vector<Vec3> ends,
                   ReadPacked(wire.span_derivatives(), knots->dimension,
                              "span_derivatives"));
  if (ends.size() % 2 != 0)
    return Error(kInvalidField,
                 "span_derivatives must have two vectors for each span");
  std::vector<curve::SpanSlopes> slopes(ends.size() / 2);
  for (size_t i = 0; i < slopes.size(); ++i)
    slopes[i] = {ends[2 * i], ends[2 * i + 1]};
  return FairCurve::Create(*std::move(knots), options, std::move(slopes));
}

void ToWire(const FairCurve& curve, v1::FairCurve* out) {
  ToWire(curve.knots(), out->mutable_knots());
  out->mutable_options()->set_alpha(curve.options().alpha);
  out->mutable_options()->set_sign_rule(curve.options().sign_rule ==
                                                SignRule::kPositive
                                            ? v1::SIGN_RULE_POSITIVE
                                            : v1::SIGN_RULE_LEAST_CHANGE);
  Doubles* derivatives = out->mutable_span_derivatives();
  derivatives->Reserve(2 * curve.dimension() * curve.span_count());
  for (const curve::SpanSlopes& slopes : curve.slopes()) {
    Append(slopes.start, curve.dimension(), derivatives);
    Append(slopes.end, curve.dimension(), derivatives);
  }
}

absl::StatusOr<BSpline> FromWire(const v1::BSpline& wire) {
  curve::BSplineData data = {
      .knots = {static_cast<int>(std::min(wire.degree(), 1000U)),
                {wire.knot_vector().begin(), wire.knot_vector().end()},
                wire.periodic()},
      .weights = {wire.weights().begin(), wire.weights().end()}};
  ASSIGN_OR_RETURN(data.dimension, ReadDimension(wire.dimension()));
  ASSIGN_OR_RETURN(data.points, ReadPacked(wire.control_points(),
                                           data.dimension, "control_points"));
  if (wire.has_closed()) data.closed = wire.closed();
  return BSpline::Create(std::move(data));
}

void ToWire(const BSpline& spline, v1::BSpline* out) {
  const curve::BSplineData& data = spline.data();
  out->set_dimension(data.dimension);
  out->set_degree(spline.degree());
  out->mutable_knot_vector()->Add(data.knots.values.begin(),
                                  data.knots.values.end());
  Append(data.points, data.dimension, out->mutable_control_points());
  out->mutable_weights()->Add(data.weights.begin(), data.weights.end());
  out->set_periodic(data.knots.periodic);
  out->set_closed(spline.closed());
}

absl::StatusOr<AestheticCurve> FromWire(const v1::AestheticCurve& wire) {
  ASSIGN_OR_RETURN(PlaneChain chain, ReadChain(wire));
  std::vector<curve::SpiralShape> shapes;
  for (const v1::AestheticSegment& segment : wire.segments())
    shapes.push_back({segment.alpha(), segment.turn(),
                      segment.log_radius_ratio(), segment.curvature_change()});
  return AestheticCurve::Create(std::move(chain), shapes);
}

void ToWire(const AestheticCurve& curve, v1::AestheticCurve* out) {
  WriteChain(curve.chain(), out);
  for (const curve::SpiralShape& shape : curve.Shapes()) {
    v1::AestheticSegment* segment = out->add_segments();
    segment->set_alpha(shape.alpha);
    segment->set_turn(shape.turn);
    segment->set_log_radius_ratio(shape.log_ratio);
    if (shape.inflects()) segment->set_curvature_change(shape.curvature_change);
  }
}

absl::StatusOr<Profile> FromWire(const v1::Profile& wire) {
  ASSIGN_OR_RETURN(PlaneChain chain, ReadChain(wire));
  return Profile::Create(std::move(chain),
                         {wire.bulges().begin(), wire.bulges().end()});
}

void ToWire(const Profile& profile, v1::Profile* out) {
  WriteChain(profile.chain(), out);
  out->mutable_bulges()->Add(profile.bulges().begin(), profile.bulges().end());
}

}  // namespace batten::wire
