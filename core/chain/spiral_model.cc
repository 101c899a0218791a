#include "core/chain/spiral_model.h"

#include <algorithm>

#include "core/chain/clothoid.h"
#include "core/curve/aesthetic_fit.h"

namespace batten::chain {

using curve::Spiral;
using curve::SpiralShape;

namespace {

// An inflection this near to the end of a span, in s, is taken to be at that
// end. The curvature there is then changed by this share of the span's
// greatest, which is far under the jump that counts as G2.
constexpr double kInflectionAtEnd = 2e-10;

// A span whose tangents are this many radians from its chord, or fewer, is
// straight but for rounding.
constexpr double kStraightSpan = 1e-14;

// A span in a frame where it runs from (0, 0) to (1, 0).
struct Frame {
  Frame(const Chain& chain, int span)
      : origin(chain[span].point),
        chord(chain[span + 1].point - origin),
        start(Turn(chord, chain[span].tangent)),
        end(Turn(chord, chain[span + 1].tangent)) {}

  Vec3 Vector(double x, double y) const { return x * chord + y * Left(chord); }
  Vec3 Vector(const Clothoid::Complex& z) const {
    return Vector(z.real(), z.imag());
  }

  Vec3 origin;
  Vec3 chord;
  double start;
  double end;
};

// A span as one segment, or as two that meet at an inflection.
struct Halves {
  int count = 1;
  std::array<SpiralShape, 2> shapes = {};
  std::array<Vec3, 3> joints = {};  // In the frame.
};

std::optional<double> Inflection(const Clothoid& clothoid) {
  const double first = clothoid.CurvatureAt(-1);
  const double last = clothoid.CurvatureAt(1);
  const double s = (first + last) / (first - last);
  if (!(std::abs(s) < 1 - kInflectionAtEnd) ||
      std::abs(first - last) < 16 * kStraightSpan)
    return std::nullopt;
  return s;
}

Halves HalvesOf(const Clothoid& clothoid, Inflections inflections) {
  const double far = curve::GreatestLogRatio(-1);
  const std::optional<double> s = Inflection(clothoid);
  if (s && inflections == Inflections::kAtJoints) {
    const Clothoid::Complex joint = clothoid.PointAt(*s);
    // Differences of headings would lose the digits of a short half.
    const double first =
        clothoid.CurvatureAt(-1) * clothoid.length() * (1 + *s) / 4;
    const double second =
        clothoid.CurvatureAt(1) * clothoid.length() * (1 - *s) / 4;
    return {2,
            {{{-1, first, far}, {-1, second, -far}}},
            {{{}, {joint.real(), joint.imag()}, {1, 0}}}};
  }
  std::array ends = {clothoid.CurvatureAt(-1) * clothoid.length(),
                     clothoid.CurvatureAt(1) * clothoid.length()};
  const double turn = (ends[0] + ends[1]) / 2;
  if (!s) ends = {std::copysign(ends[0], turn), std::copysign(ends[1], turn)};
  SpiralShape shape = SpiralShape::OfClothoid(ends[0], ends[1]);
  shape.turn = turn;
  return {1, {shape}, {{{}, {1, 0}}}};
}

std::optional<Halves> HalvesOf(
    const Frame& frame, double alpha,
    Inflections inflections = Inflections::kAtJoints) {
  if (frame.chord == Vec3{}) return std::nullopt;
  if (std::max(std::abs(frame.start), std::abs(frame.end)) < kStraightSpan)
    return Halves{1, {{{alpha}}}, {{{}, {1, 0}}}};
  if (alpha == -1) {
    const std::optional<Clothoid> clothoid =
        Clothoid::Between(frame.start, frame.end);
    return clothoid ? std::optional(HalvesOf(*clothoid, inflections))
                    : std::nullopt;
  }
  const double turn = frame.end - frame.start;
  if (frame.start * frame.end < 0 && std::abs(turn) < 1.9 * kPi) {
    const curve::SpiralSolution one =
        curve::SolveSpiral(alpha, turn, -frame.start);
    if (one.miss == 0) return Halves{1, {one.shape}, {{{}, {1, 0}}}};
  }
  const std::optional<curve::SpanJoint> joint =
      alpha < 0 ? curve::FindInflection(alpha, frame.start, frame.end)
                : std::nullopt;
  if (!joint) return std::nullopt;
  const double far = curve::GreatestLogRatio(alpha);
  return Halves{2,
                {{{alpha, joint->direction - frame.start, far},
                  {alpha, frame.end - joint->direction, -far}}},
                {{{}, joint->offset, {1, 0}}}};
}

// Returns the length of one half, in its frame.
double LengthOf(const Halves& halves, int half, const Spiral& spiral) {
  return Distance(halves.joints[half], halves.joints[half + 1]) /
         Norm(spiral.chord());
}

}  // namespace

bool SpiralModel::Shape(const Chain& chain, int span, Piece& piece) const {
  const Frame frame(chain, span);
  const double size = Norm(frame.chord);
  if (!(size > 0)) return false;
  std::array<double, 2> curvatures = {};
  piece.terms = 0;
  if (chain[span].alpha == -1) {
    const std::optional<Clothoid> clothoid =
        Clothoid::Between(frame.start, frame.end);
    if (!clothoid) return false;
    curvatures = {clothoid->CurvatureAt(-1), clothoid->CurvatureAt(1)};
    if (precision_ < kInfinity) {
      const std::span<const Clothoid::Complex> series = clothoid->series();
      int terms = static_cast<int>(series.size());
      // The slope of curvature needs more terms than the point does.
      for (double dropped = 0; terms > 8; --terms) {
        dropped += terms * terms *
                   (std::abs(series[terms - 1].real()) +
                    std::abs(series[terms - 1].imag()));
        if (dropped * size > precision_) break;
      }
      if (terms > kMostTerms) return false;
      piece.terms = std::max(terms, 4);
      for (int k = 0; k < piece.terms; ++k)
        piece.coefficients[k] = k < terms ? frame.Vector(series[k]) : Vec3{};
      piece.coefficients[0] += frame.origin;
    }
  } else {
    const std::optional<Halves> halves = HalvesOf(frame, chain[span].alpha);
    if (!halves) return false;
    for (const int end : {0, 1}) {
      const int half = end * (halves->count - 1);
      const Spiral spiral(halves->shapes[half]);
      const Jet jet = spiral.At(end);
      curvatures[end] =
          Cross2(jet.d1, jet.d2) / LengthOf(*halves, half, spiral);
    }
  }
  piece.bends = {curvatures[0] / size * Left(chain[span].tangent),
                 curvatures[1] / size * Left(chain[span + 1].tangent)};
  piece.skew = (frame.start + frame.end) * Left(chain[span].tangent);
  return true;
}

Vec3 SpiralModel::PointAt(const Chain& chain, int span, double s) const {
  const Frame frame(chain, span);
  if (chain[span].alpha == -1) {
    const std::optional<Clothoid> clothoid =
        Clothoid::Between(frame.start, frame.end);
    return frame.origin +
           (clothoid ? frame.Vector(clothoid->PointAt(s)) : Vec3{});
  }
  const std::optional<Halves> halves = HalvesOf(frame, chain[span].alpha);
  if (!halves) return frame.origin;
  const std::array spirals = {Spiral(halves->shapes[0]),
                              Spiral(halves->shapes[1])};
  const double first = LengthOf(*halves, 0, spirals[0]);
  const double second =
      halves->count == 2 ? LengthOf(*halves, 1, spirals[1]) : 0;
  const double along = (first + second) * (s + 1) / 2;
  const int half = int{along > first && second > 0};
  const Vec3 own = spirals[half]
                       .At(half == 0 ? along / first : (along - first) / second)
                       .point;
  // As complex numbers, the point is divided by the spiral's chord, and
  // multiplied by the half's.
  const Vec3 unit = spirals[half].chord() / SquaredNorm(spirals[half].chord());
  const Vec3 chord = halves->joints[half + 1] - halves->joints[half];
  const Vec3 point = halves->joints[half] + Dot(unit, own) * chord +
                     Cross2(unit, own) * Left(chord);
  return frame.origin + frame.Vector(point.x, point.y);
}

std::optional<Segments> SegmentsOf(const Chain& chain, Range spans,
                                   Inflections inflections) {
  Segments segments;
  for (int span = spans.first; span < spans.end; ++span) {
    if (chain[span].width == 0) continue;
    const Frame frame(chain, span);
    const std::optional<Halves> halves =
        HalvesOf(frame, chain[span].alpha, inflections);
    if (!halves) return std::nullopt;
    for (int half = 0; half < halves->count; ++half) {
      const Vec3& joint = halves->joints[half];
      segments.starts.push_back(frame.origin + frame.Vector(joint.x, joint.y));
      segments.shapes.push_back(halves->shapes[half]);
      segments.nodes.push_back(half == 0 ? span : -1);
    }
  }
  return segments;
}

absl::StatusOr<curve::AestheticCurve> CurveOfSegments(
    curve::PlaneChain joints, const std::vector<SpiralShape>& shapes) {
  absl::StatusOr<curve::AestheticCurve> curve =
      curve::AestheticCurve::Create(std::move(joints), shapes);
  if (!absl::IsInvalidArgument(curve.status())) return curve;
  return Error(kNoSolution, "the segments make no curve: {}",
               std::string(curve.status().message()));
}

}  // namespace batten::chain
