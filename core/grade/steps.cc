// The field has three parts. Along the axis, a point moves by the share of the
// added length that lies between it and the heel (zones.h). Across the axis, it
// is scaled about the outline's middle. If the heel has its own step, that
// scale blends smoothly from the heel seat's to the forepart's. In depth, it
// is scaled about the outline's lowest point.
//
// The extremes of a refitted outline lie between its knots, so it does not have
// quite the size that the field was asked for. The miss is added to what is
// asked, and the outline refitted, until it is on target. That field then moves
// every shape.
#include "core/grade/steps.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/base/make_each.h"
#include "core/base/stop.h"
#include "core/document/outline.h"
#include "core/edit/transform.h"
#include "core/grade/keep_count.h"
#include "core/grade/rebuild.h"
#include "core/grade/supple.h"
#include "core/math/tolerances.h"

namespace batten::grade {

using document::Geometry;
using document::Shape;

namespace {

// Fractions of the length, from the heel. The heel's width is measured at the
// seat, and its step has no effect beyond the waist.
constexpr double kHeelSeat = 1.0 / 6;
constexpr double kWaist = 0.55;

// An outline of at most this many spans is divided if it cannot follow the
// steps.
constexpr int kFewSpans = 8;

// Returns the distance between the curve's outermost crossings of a line that
// is square to `axis`, at the coordinate `along`.
double WidthAt(const curve::Curve& curve, const Vec3& axis, double along) {
  const auto beyond = [&](double t) {
    return Dot(curve::PointAt(curve, t), axis) > along;
  };
  Box crossings;
  const int samples = std::max(512, 4 * curve.span_count());
  for (int i = 0; i < samples; ++i) {
    double low = 1.0 * i * curve.span_count() / samples;
    double high = (i + 1.0) * curve.span_count() / samples;
    const bool side = beyond(low);
    if (side == beyond(high)) continue;
    for (int k = 0; k < 50; ++k) {
      const double middle = (low + high) / 2;
      (beyond(middle) == side ? low : high) = middle;
    }
    crossings.Add(Vec3{Dot(curve::PointAt(curve, low), Left(axis))});
  }
  return crossings.Extent().x;
}

// Returns the default axis, pointing away from the outline's narrower end,
// which is taken to be the heel.
absl::StatusOr<Vec3> HeelToToe(const Geometry& outline) {
  const Vec3 axis = DefaultAxis(outline);
  ASSIGN_OR_RETURN(const Box box, BoundsAlong(outline, axis));
  const auto width = [&](double s) {
    return WidthAt(*document::AsCurve(outline), axis,
                   box.min.x + s * box.Extent().x);
  };
  // Ends whose widths differ by less than this, relative to the outline's size,
  // are equally wide. It is far above the error of a fit, so that noise does
  // not choose the heel of a symmetric outline.
  constexpr double kSameWidth = 1e-6;
  return width(0.3) > width(0.7) + kSameWidth * box.Size() ? -axis : axis;
}

// Returns the direction of length for the pieces of an upper: their grain line,
// or else whichever of x and y the outline is longer in.
Vec3 AxisOfUpper(const std::vector<Shape>& shapes, const Geometry& outline) {
  const Vec3 extent = document::BoundsOf(outline).Extent();
  return cut::AxisOf(shapes, document::Role::kGrainLine)
      .value_or(extent.x >= extent.y ? Vec3{1, 0} : Vec3{0, 1});
}

// Returns the extent of an outline's box, with no depth if it is level.
Vec3 ExtentOf(const Box& box) {
  const Vec3 extent = box.Extent();
  return extent.z > kNegligibleLength * box.Size() + 8 * box.Rounding()
             ? extent
             : Flat(extent);
}

// Returns the steps of an outline of this extent, as its share of the last's.
Steps ShareOf(Steps steps, const Vec3& extent) {
  if (!steps.last) return steps;
  const double across = extent.y / steps.last->y;
  steps.length *= extent.x / steps.last->x;
  steps.width *= across;
  steps.fitting *= across;
  if (steps.heel) *steps.heel *= across;
  return steps;
}

// What the steps control on an outline.
struct Dimensions {
  Vec3 extent;      // Its length (x), width (y) and depth (z).
  double heel = 0;  // The width of its heel seat.

  bool operator==(const Dimensions&) const = default;
};

// Grades one piece to any target.
class StepGrader {
 public:
  StepGrader(const std::vector<Shape>& shapes, size_t outline,
             const Steps& steps, Shares shares, const Vec3& axis,
             const Box& box)
      : shapes_(shapes),
        outline_(outline),
        steps_(steps),
        shares_(std::move(shares)),
        axis_(axis),
        box_(box),
        base_(Measure(shapes[outline], box)) {}

  Dimensions Target(double sizes, double fittings) const {
    const double wider = fittings * steps_.fitting;
    Dimensions target = {StepUp(steps_, base_.extent, sizes),
                         base_.heel + sizes * steps_.heel.value_or(0) +
                             wider * (base_.heel / base_.extent.y)};
    target.extent.y += wider;
    return target;
  }

  absl::StatusOr<std::vector<Shape>> Grade(const Dimensions& target,
                                           Warnings& warnings) const {
    if (target == base_) return shapes_;
    for (const auto& [name, value] :
         {std::pair("length", target.extent.x),
          std::pair("width", target.extent.y),
          std::pair("heel's width", steps_.heel ? target.heel : 1),
          std::pair("depth", base_.extent.z > 0 ? target.extent.z : 1)}) {
      if (!(value > 0))
        return Error(kSelfCrossing,
                     "the outline turns inside out: its {} would be {:.6g}",
                     name, value);
    }
    // An outline that keeps its count of pieces only for some of the fields
    // that are tried does not settle.
    absl::StatusOr<Dimensions> solved = Solve(target, true);
    const bool keeps_count = solved.ok();
    if (!keeps_count) solved = Solve(target, false);
    ASSIGN_OR_RETURN(const Dimensions asked, solved);
    const Box bounds = document::BoundsOf(shapes_[outline_].geometry);
    std::vector<Shape> shapes;
    for (const Shape& shape : shapes_) {
      RETURN_IF_ERROR(CheckStop(16));
      if (steps_.keep_holes && document::IsHoleIn(shape, bounds)) {
        const Vec3 centre = document::BoundsOf(shape.geometry).Centre();
        ASSIGN_OR_RETURN(
            Geometry moved,
            edit::Transform(shape.geometry,
                            Affine::Move(Field(asked, centre) - centre),
                            warnings));
        shapes.push_back(shape.With(std::move(moved)));
      } else {
        ASSIGN_OR_RETURN(shapes.emplace_back(),
                         Move(shape, asked, keeps_count, warnings));
      }
    }
    return shapes;
  }

 private:
  Dimensions Measure(const Shape& outline, const Box& box) const {
    const Vec3 extent = ExtentOf(box);
    return {extent, steps_.heel
                        ? WidthAt(*document::AsCurve(outline.geometry), axis_,
                                  box.min.x + kHeelSeat * extent.x)
                        : 0};
  }

  // Returns where `point` goes under the field for the measurements `asked`.
  Vec3 Field(const Dimensions& asked, const Vec3& point) const {
    const Vec3& base = base_.extent;
    const double s = (Dot(point, axis_) - box_.min.x) / base.x;
    double widening = asked.extent.y / base.y - 1;
    if (steps_.heel) {
      const double u =
          std::clamp((s - kHeelSeat) / (kWaist - kHeelSeat), 0.0, 1.0);
      widening = std::lerp(asked.heel / base_.heel - 1, widening,
                           u * u * u * (10 - 15 * u + 6 * u * u));
    }
    const double across = Dot(point, Left(axis_)) - box_.Centre().y;
    const double deepening = base.z > 0 ? asked.extent.z / base.z - 1 : 0;
    return point + (asked.extent.x - base.x) * shares_.At(s) * axis_ +
           widening * across * Left(axis_) +
           Vec3{0, 0, deepening * (point.z - box_.min.z)};
  }

  std::vector<Vec3> MovedPoints(const Shape& shape,
                                const Dimensions& asked) const {
    std::vector<Vec3> moved;
    for (const Vec3& point : document::DefiningPoints(shape.geometry))
      moved.push_back(Field(asked, point));
    KeepStraight(shape.geometry, moved);
    return moved;
  }

  absl::StatusOr<Shape> Move(const Shape& stiff, const Dimensions& asked,
                             bool keeps_count, Warnings& warnings) const {
    ASSIGN_OR_RETURN(const Shape shape, Supple(stiff));
    const std::vector<Vec3>& points = document::DefiningPoints(shape.geometry);
    // Tangents are mapped by a central difference of the field, with this step
    // relative to the outline's length. It is near the cube root of a double's
    // precision, which balances truncation against rounding.
    constexpr double kTangentStep = 1e-5;
    const auto turn = [&](int i, const Vec3& direction) {
      const Vec3 step = kTangentStep * base_.extent.x * Normalized(direction);
      return Normalized(Field(asked, points[i] + step) -
                        Field(asked, points[i] - step));
    };
    // A profile's count is that from before it was made supple.
    const auto* base = std::get_if<profile::Profile>(&stiff.geometry);
    std::set<int> pinned;
    for (int i = 0; (base != nullptr || !keeps_count) && i < std::ssize(points);
         ++i)
      pinned.insert(pinned.end(), i);
    ASSIGN_OR_RETURN(Shape graded, Rebuild(shape, MovedPoints(shape, asked),
                                           warnings, turn, pinned));
    if (base == nullptr || !keeps_count) return graded;
    const auto& arcs = std::get<profile::Profile>(graded.geometry);
    if (arcs.span_count() > base->span_count())
      graded.geometry =
          WithArcsOf(*base, MovedPoints(stiff, asked), {}, arcs).value_or(arcs);
    return graded;
  }

  absl::Status CheckNoFold(double length) const {
    const double base = base_.extent.x;
    constexpr int kSamples = 1000;
    for (int i = 0; i < kSamples; ++i) {
      const double s = 1.0 * i / kSamples;
      const double rise = shares_.At(s + 1.0 / kSamples) - shares_.At(s);
      if (base / kSamples + (length - base) * rise <= 0)
        return Error(kSelfCrossing,
                     "the outline turns inside out {:.6g} from the heel, where "
                     "a zone loses more than its length",
                     s * base);
    }
    return absl::OkStatus();
  }

  // Returns the measurements to ask of the field so that the refitted outline
  // has those of `target`.
  absl::StatusOr<Dimensions> Solve(const Dimensions& target,
                                   bool keeps_count) const {
    RETURN_IF_ERROR(CheckNoFold(target.extent.x));
    // The miss that is accepted, relative to the target length. It is a tenth
    // of kNegligibleLength, yet a hundred times the rounding noise of a refit.
    constexpr double kOnTarget = 1e-10;
    // Joints that slide to keep a count are placed by finite differences, whose
    // noise may never let the miss fall below about this.
    constexpr double kNearTarget = 1e-8;
    Dimensions asked = target;
    double miss = 0;
    for (int round = 0; round < 100; ++round) {
      Warnings repeated;
      ASSIGN_OR_RETURN(const Shape trial,
                       Move(shapes_[outline_], asked, keeps_count, repeated));
      ASSIGN_OR_RETURN(const Box box, BoundsAlong(trial.geometry, axis_));
      const Dimensions got = Measure(trial, box);
      miss = std::hypot(Distance(target.extent, got.extent),
                        target.heel - got.heel);
      const double enough =
          keeps_count && round >= 20 ? kNearTarget : kOnTarget;
      if (miss <= enough * target.extent.x + 16 * box.Rounding()) return asked;
      asked.extent += target.extent - got.extent;
      asked.heel += target.heel - got.heel;
      if (!(asked.extent.x > 0 && asked.extent.y > 0)) break;
    }
    return Error(kNotConverged,
                 "the outline stays {:.3g} from its length and width; it needs "
                 "more points to follow these steps",
                 miss);
  }

  const std::vector<Shape>& shapes_;
  size_t outline_;
  const Steps& steps_;
  Shares shares_;
  Vec3 axis_;
  Box box_;  // Of the outline, with the axis as x.
  Dimensions base_;
};

// Returns, for each of `sizes`, the size whose shape it takes. That is itself,
// unless it is in a group.
absl::StatusOr<std::vector<std::string>> Models(
    const std::string& base, const std::vector<std::string>& sizes,
    const Steps& steps) {
  std::vector<std::string> models = sizes;
  std::set<std::string> grouped;
  for (const std::vector<std::string>& group : steps.groups) {
    for (const std::string& size : group) {
      const auto found = std::ranges::find(sizes, size);
      if (!grouped.insert(size).second)
        return Error(kInvalidField, "size {} is in two groups", Quote(size));
      if (found != sizes.end()) {
        models[found - sizes.begin()] =
            std::ranges::count(group, base) > 0 ? base : group[0];
      } else if (size != base) {
        return Error(kUnknownSize, "size {} is in a group but not in the run",
                     Quote(size));
      }
    }
  }
  return models;
}

}  // namespace

absl::StatusOr<double> NumberOfSize(const std::string& size) {
  if (const std::optional<double> number = SizeNumber(size)) return *number;
  return Error(
      kUnknownSize,
      "size {} is not a number such as 42, 8.5 or 12C, which steps need",
      Quote(size));
}

Vec3 StepUp(const Steps& steps, const Vec3& base, double sizes) {
  const auto grown = [&](double from, double step,
                         std::optional<double> percent) {
    if (steps.kind != GradeKind::kGeometric || from == 0)
      return from + sizes * step;
    return from * std::pow(1 + (percent ? *percent / 100 : step / from), sizes);
  };
  const double length = grown(base.x, steps.length, steps.length_percent);
  const bool in_ratio = steps.kind == GradeKind::kProportional;
  return {length,
          in_ratio ? base.y * (length / base.x)
                   : grown(base.y, steps.width, steps.width_percent),
          in_ratio && steps.depth == 0 ? base.z * length / base.x
                                       : grown(base.z, steps.depth, {})};
}

absl::StatusOr<std::vector<Graded>> GradeBySteps(
    const std::vector<Shape>& shapes, const std::string& base,
    const std::vector<std::string>& sizes, const Steps& steps,
    Warnings& warnings) {
  const size_t outline = document::FindOutline(shapes);
  const Geometry& edge = shapes[outline].geometry;
  if (document::AsCurve(edge) == nullptr)
    return Error(kWrongShapeType, "there is no curve to take as the outline");
  if (!document::IsClosed(edge))
    warnings.push_back(
        fmt::format("{} was taken as the outline, though it is open; "
                    "`knots.closed` closes it",
                    document::Describe(shapes[outline])));
  ASSIGN_OR_RETURN(const Vec3 axis, steps.axis   ? Normalized(*steps.axis)
                                    : steps.last ? AxisOfUpper(shapes, edge)
                                                 : HeelToToe(edge));
  if (!steps.axis && !steps.last && axis.x != 0 && axis.y != 0)
    warnings.push_back(
        fmt::format("length was taken along the longest chord, ({:.4g}, "
                    "{:.4g}); `steps.length_axis` says otherwise",
                    axis.x, axis.y));
  ASSIGN_OR_RETURN(const Box box, BoundsAlong(edge, axis));
  const Vec3 extent = box.Extent();
  const double narrowest = steps.heel
                               ? WidthAt(*document::AsCurve(edge), axis,
                                         box.min.x + kHeelSeat * extent.x)
                               : extent.y;
  if (std::min(extent.x, narrowest) <= kNegligibleLength * box.Size())
    return Error(kInvalidField, "{} has no length or no width to grade",
                 document::Describe(shapes[outline]));
  if (steps.depth != 0 && ExtentOf(box).z == 0)
    return Error(kInvalidField,
                 "{} is level, so it has no depth for `steps.depth_step`",
                 document::Describe(shapes[outline]));
  ASSIGN_OR_RETURN(Shares shares, Shares::Of(steps.zones));
  const Steps own_steps = ShareOf(steps, extent);
  const StepGrader grader(shapes, outline, own_steps, shares, axis, box);

  ASSIGN_OR_RETURN(const double origin, NumberOfSize(base));
  ASSIGN_OR_RETURN(const std::vector<std::string> models,
                   Models(base, sizes, steps));
  // An outline of very few joints, such as a circle of three, cannot change its
  // proportions.
  std::vector<Shape> finer = shapes;
  if (document::AsCurve(edge)->span_count() <= kFewSpans) {
    ASSIGN_OR_RETURN(finer[outline], Divided(shapes[outline]));
  }
  const StepGrader finer_grader(finer, outline, own_steps, shares, axis, box);
  const size_t widths = steps.fittings.size();
  return MakeEach<Graded>(
      sizes.size() * widths, CountPoints(shapes), warnings,
      [&](size_t i, Warnings& own) -> absl::StatusOr<Graded> {
        ASSIGN_OR_RETURN(const double number, NumberOfSize(models[i / widths]));
        const Fitting& fitting = steps.fittings[i % widths];
        const std::string size = sizes[i / widths] + fitting.name;
        const Dimensions target = grader.Target(number - origin, fitting.steps);
        absl::StatusOr<std::vector<Shape>> made = grader.Grade(target, own);
        if (ReasonOf(made.status()) == kNotConverged.name)
          made = finer_grader.Grade(target, own);
        RETURN_IF_ERROR(Within("size " + Quote(size), made.status()));
        return Graded{size, *std::move(made), outline, axis, target.extent};
      });
}

absl::Status AddOtherFoot(bool base_is_left, std::vector<Graded>& run) {
  const Vec3 axis = run[0].axis;
  Box box;
  for (const Graded& graded : run) {
    for (const Shape& shape : graded.shapes) {
      ASSIGN_OR_RETURN(const Box own, BoundsAlong(shape.geometry, axis));
      box.Add(own);
    }
  }
  const double gap = 0.1 * box.Extent().y;
  const double line = base_is_left ? box.min.y - gap : box.max.y + gap;
  const Affine mirror = ToFrame(axis).Inverse() * Affine::Move({0, 2 * line}) *
                        Affine::Scale({1, -1, 1}) * ToFrame(axis);
  const auto name = [](Shape& shape, bool left) {
    const char* foot = left ? "_left" : "_right";
    shape.name += foot;
    if (!shape.piece.empty()) shape.piece += foot;
  };
  std::vector<Graded> pairs;
  for (Graded& graded : run) {
    Graded other = graded;
    for (Shape& shape : graded.shapes) name(shape, base_is_left);
    for (Shape& shape : other.shapes) {
      Warnings none;
      name(shape, !base_is_left);
      ASSIGN_OR_RETURN(shape.geometry,
                       edit::Transform(shape.geometry, mirror, none));
    }
    pairs.push_back(std::move(graded));
    pairs.push_back(std::move(other));
  }
  run = std::move(pairs);
  return absl::OkStatus();
}

}  // namespace batten::grade
