// Grading by rules first finds the rule of each point: by its index, or else by
// its id or label. Then, for each size:
//
// 1. Move each ruled point by its rule's move in that size, less that in the
//    base.
// 2. Let the other points follow (follow.h), and rebuild the shapes
//    (rebuild.h).
// 3. Seat the notches on the new outline.
//
// Grading from two sizes needs no rules. It interpolates or extrapolates each
// point linearly between its places in the two.
#include "core/grade/rules.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "core/base/make_each.h"
#include "core/base/stop.h"
#include "core/cut/pattern/notches.h"
#include "core/cut/pattern/true_curve.h"
#include "core/document/outline.h"
#include "core/grade/follow.h"
#include "core/grade/rebuild.h"
#include "core/measure/projection.h"

namespace batten::grade {

using curve::Curve;
using document::GradeRule;
using document::Shape;

namespace {

using Ruled = std::map<int, const GradeRule*>;  // By the point's index.

// Finds the rule for each point, and records which rules have been used.
class RuleBook {
 public:
  explicit RuleBook(const document::RuleTable& table) {
    for (const GradeRule& rule : table.rules) rules_[rule.target] = &rule;
  }

  absl::StatusOr<Ruled> For(const Shape& shape, bool is_outline,
                            Warnings& warnings) {
    Ruled ruled;
    std::set<uint32_t> missing;
    if (const curve::Knots* knots = document::KnotsOf(shape.geometry)) {
      for (const auto& [index, mark] : knots->marks) {
        const GradeRule* rule =
            mark.rule ? Use(*mark.rule) : ByLabel(mark.label);
        if (rule != nullptr) {
          ruled[index] = rule;
        } else if (mark.rule && document::IsCut(shape.role)) {
          return Error(kMissingRule,
                       "{} has rule {} at ({:.6g}, {:.6g}), which is not in "
                       "the table; `shapes` grades only some pieces",
                       document::Describe(shape), *mark.rule,
                       knots->points[index].x, knots->points[index].y);
        } else if (mark.rule) {
          missing.insert(*mark.rule);
        }
      }
    }
    if (!missing.empty())
      warnings.push_back(fmt::format(
          "{}: the table has no rule {}, so those points follow the others",
          document::Describe(shape), fmt::join(missing, ", ")));
    const size_t count = document::DefiningPoints(shape.geometry).size();
    for (uint32_t i = 0; i < count; ++i) {
      const GradeRule* rule = Use(GradeRule::Point{shape.name, i});
      if (rule == nullptr && is_outline) rule = Use(GradeRule::Point{"", i});
      if (rule != nullptr) ruled[static_cast<int>(i)] = rule;
    }
    return ruled;
  }

  // Returns an error if a rule for a point or a label matched nothing. An
  // unused id is allowed, since a table may also serve other pieces.
  absl::Status CheckAllUsed() const {
    for (const auto& [target, rule] : rules_) {
      if (!std::holds_alternative<uint32_t>(target) && !used_.contains(rule))
        return Error(kOutOfRange,
                     "the table has a rule for {}, and there is no such point; "
                     "points count from 0",
                     document::Describe(target));
    }
    return absl::OkStatus();
  }

 private:
  const GradeRule* Use(const GradeRule::Target& target) {
    const auto found = rules_.find(target);
    if (found == rules_.end()) return nullptr;
    used_.insert(found->second);
    return found->second;
  }

  // A label such as "# 5" stands for an id.
  const GradeRule* ByLabel(const std::string& label) {
    if (const GradeRule* rule = Use(label)) return rule;
    const size_t digits = label.find_first_not_of("# ");
    if (!label.starts_with('#') || digits == std::string::npos) return nullptr;
    const double id = SizeNumber(label.substr(digits)).value_or(-1);
    return id >= 0 && id <= UINT32_MAX && id == std::floor(id)
               ? Use(static_cast<uint32_t>(id))
               : nullptr;
  }

  std::map<GradeRule::Target, const GradeRule*> rules_;
  std::set<const GradeRule*> used_;
};

// Puts the notches that were on the outline `was` onto the graded outline. A
// notch keeps its fraction of its span, unless it has a rule. Its direction
// turns as the outline's tangent does.
absl::Status SeatNotches(const std::vector<Shape>& base, const Curve& was,
                         const std::vector<Ruled>& ruled, Graded& graded) {
  const Curve* now = document::AsCurve(graded.shapes[graded.outline].geometry);
  if (now == nullptr) return absl::OkStatus();
  const measure::CurveProjector before(was);
  const measure::CurveProjector after(*now);
  const double near = cut::kOnOutline * curve::Hull(was).Size();
  for (size_t i = 0; i < base.size(); ++i) {
    Shape& notch = graded.shapes[i];
    if (base[i].role != document::Role::kNotch) continue;
    const measure::CurveFoot foot =
        before.Nearest(cut::FootOfNotch(base[i], before));
    if (foot.distance > near) continue;
    const Vec3 moved = cut::FootOfNotch(notch, after);
    const curve::CurvePoint place = was.span_count() == now->span_count()
                                        ? foot.place
                                        : after.Nearest(moved).place;
    const Affine turn = Affine::Rotation(
        {0, 0, 1}, 180 / kPi *
                       Turn(curve::Tangent(curve::MovingJet(was, foot.place)),
                            curve::Tangent(curve::MovingJet(*now, place))));
    const bool is_ruled = !ruled[i].empty();
    if (is_ruled && !document::IsMarker(notch)) continue;
    const Vec3 from = is_ruled ? document::DefiningPoints(base[i].geometry)[0]
                               : curve::PointAt(was, foot.place.t());
    Warnings said;
    ASSIGN_OR_RETURN(notch, Unchanged(base[i], said));
    RETURN_IF_ERROR(cut::MoveShape(
        notch,
        Affine::Move(is_ruled ? moved : curve::PointAt(*now, place.t())) *
            turn * Affine::Move(-from)));
  }
  return absl::OkStatus();
}

// Returns the direction in which a piece's length is measured: its reference
// line, or its grain line, or else whichever of x and y it is longer in.
Vec3 LengthAxis(const std::vector<Shape>& shapes, const Shape& outline) {
  if (const std::optional<Vec3> axis = ReferenceAxis(shapes)) return *axis;
  if (const std::optional<Vec3> axis =
          cut::AxisOf(shapes, document::Role::kGrainLine))
    return *axis;
  const Vec3 extent = document::BoundsOf(outline.geometry).Extent();
  return extent.x >= extent.y ? Vec3{1, 0} : Vec3{0, 1};
}

absl::StatusOr<std::vector<Graded>> GradePiece(const std::vector<Shape>& shapes,
                                               size_t outline,
                                               const std::vector<Ruled>& ruled,
                                               const RuleJob& job,
                                               Warnings& warnings) {
  ASSIGN_OR_RETURN(const size_t base,
                   job.table.Find(job.base, "the base size"));
  ASSIGN_OR_RETURN(const Shape edge, Unchanged(shapes[outline], warnings));
  const std::optional<Vec3> reference = ReferenceAxis(shapes);
  const Vec3 axis = LengthAxis(shapes, edge);
  const Vec3 x = document::MillimetresPer(job.table.unit.value_or(job.unit)) /
                 document::MillimetresPer(job.unit) *
                 reference.value_or(Vec3{1, 0});
  const std::vector<std::string> sizes = SizesOf(shapes, job.sizes, warnings);
  const auto grade = [&](size_t index,
                         Warnings& own) -> absl::StatusOr<Graded> {
    const std::string& size = sizes[index];
    ASSIGN_OR_RETURN(const size_t column, job.table.Find(size, "size"));
    std::vector<Moves> moves(shapes.size());
    for (size_t i = 0; i < shapes.size(); ++i) {
      for (const auto& [index, rule] : ruled[i]) {
        const Vec3 move = rule->moves[column] - rule->moves[base];
        moves[i][index] = move.x * x + move.y * Left(x);
      }
    }
    ASSIGN_OR_RETURN(std::vector<std::vector<Vec3>> moved,
                     Follow(shapes, outline, moves, job.keep_holes));
    Graded graded = {size, {}, outline, axis};
    for (size_t i = 0; i < shapes.size(); ++i) {
      RETURN_IF_ERROR(CheckStop(16));
      if (!shapes[i].piece.empty() && document::KnotsOf(shapes[i].geometry))
        cut::HealTwins(moved[i], document::IsClosed(shapes[i].geometry),
                       job.tolerance);
      std::set<int> pinned;
      for (const auto& [point, move] : moves[i]) pinned.insert(point);
      absl::StatusOr<Shape> shape =
          Rebuild(shapes[i], std::move(moved[i]), own, nullptr, pinned);
      RETURN_IF_ERROR(Within("size " + Quote(size), shape.status()));
      graded.shapes.push_back(*std::move(shape));
    }
    if (const Curve* was = document::AsCurve(edge.geometry);
        was && column != base)
      RETURN_IF_ERROR(SeatNotches(shapes, *was, ruled, graded));
    return graded;
  };
  return MakeEach<Graded>(sizes.size(), CountPoints(shapes), warnings, grade);
}

}  // namespace

absl::StatusOr<std::vector<absl::StatusOr<std::vector<Graded>>>> GradeByRules(
    const std::vector<std::vector<Shape>>& pieces, const RuleJob& job,
    Warnings& warnings) {
  for (const std::string& size : job.sizes)
    RETURN_IF_ERROR(job.table.Find(size, "size").status());
  RuleBook book(job.table);
  bool all_looked_up = true;
  const auto grade = [&](const std::vector<Shape>& shapes)
      -> absl::StatusOr<std::vector<Graded>> {
    const size_t outline = document::FindOutline(shapes);
    std::vector<Ruled> ruled;
    for (size_t i = 0; i < shapes.size(); ++i) {
      absl::StatusOr<Ruled> own = book.For(shapes[i], i == outline, warnings);
      all_looked_up = all_looked_up && own.ok();
      ASSIGN_OR_RETURN(ruled.emplace_back(), std::move(own));
    }
    if (ruled[outline].empty())
      return Error(kMissingRule, "no point of {} has a rule in the table",
                   document::Describe(shapes[outline]));
    return GradePiece(shapes, outline, ruled, job, warnings);
  };
  std::vector<absl::StatusOr<std::vector<Graded>>> runs;
  for (const std::vector<Shape>& shapes : pieces) {
    runs.push_back(grade(shapes));
    RETURN_IF_ERROR(CheckStop());
  }
  if (all_looked_up) RETURN_IF_ERROR(book.CheckAllUsed());
  return runs;
}

absl::StatusOr<std::vector<Graded>> GradeBetween(
    const std::vector<Shape>& first, const std::string& first_size,
    const std::vector<Shape>& second, const std::string& second_size,
    const std::vector<std::string>& sizes, Warnings& warnings) {
  if (first.size() != second.size())
    return Error(kSizesDiffer, "the base has {} and the second base {}",
                 Count(first.size(), "shape"), second.size());
  const bool numbers = SizeNumber(first_size) && SizeNumber(second_size) &&
                       std::ranges::all_of(sizes, [](const std::string& size) {
                         return SizeNumber(size).has_value();
                       });
  const auto place = [&](const std::string& size) -> absl::StatusOr<double> {
    if (numbers) return *SizeNumber(size);
    const auto found = std::ranges::find(sizes, size);
    if (found != sizes.end()) return static_cast<double>(found - sizes.begin());
    return Error(kUnknownSize,
                 "sizes that are not numbers count by their places, so the "
                 "base size {} must be among them",
                 Quote(size));
  };
  ASSIGN_OR_RETURN(const double from, place(first_size));
  ASSIGN_OR_RETURN(const double to, place(second_size));
  if (from == to)
    return Error(kInvalidField, "both bases are size {}", Quote(first_size));
  const size_t outline = document::FindOutline(first);
  ASSIGN_OR_RETURN(const Shape edge, Unchanged(first[outline], warnings));
  const Vec3 axis = LengthAxis(first, edge);
  std::map<std::string_view, const Shape*> named;
  for (const Shape& shape : second) named[shape.name] = &shape;
  const bool by_name = named.size() == first.size() &&
                       std::ranges::all_of(first, [&](const Shape& shape) {
                         return named.contains(shape.name);
                       });
  const auto grade = [&](size_t index,
                         Warnings& own) -> absl::StatusOr<Graded> {
    const std::string& size = sizes[index];
    const double fraction = (*place(size) - from) / (to - from);
    Graded graded = {size, {}, outline, axis};
    for (size_t i = 0; i < first.size(); ++i) {
      RETURN_IF_ERROR(CheckStop(16));
      absl::StatusOr<Shape> shape =
          Between(first[i], by_name ? *named.at(first[i].name) : second[i],
                  fraction, own);
      RETURN_IF_ERROR(Within("size " + Quote(size), shape.status()));
      graded.shapes.push_back(*std::move(shape));
    }
    return graded;
  };
  return MakeEach<Graded>(sizes.size(), CountPoints(first), warnings, grade);
}

}  // namespace batten::grade
