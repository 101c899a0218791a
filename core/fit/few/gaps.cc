// Each end of a gap suggests a tangent, and the guesses lie on the cubic that
// has both. Among even gaps the tangent is that of the circle through the end
// and its two neighbours. A long gap beside short ones may be a straight edge
// that runs into an arc, so there only the points beyond the end are asked.
#include "core/fit/few/gaps.h"

#include <algorithm>

namespace batten::fit {
namespace {

// A gap needs a guess if it is this share of a fit's span, or more. Shorter
// gaps leave a curve no room to wander.
constexpr double kWideGap = 0.3;

// A gap is long if it is this many times its neighbour.
constexpr double kLongGap = 3;

// Points that leave a long gap at over this many radians show a corner, and say
// nothing of the gap.
constexpr double kSteepestLeaving = 0.8;

// A direction is taken between points that are this many deviations of the
// noise apart.
constexpr double kClearOfNoise = 60;

}  // namespace

// These take the point at one `end` of a gap, and the `way` that leads out of
// the gap.

bool GapFiller::IsLongBeside(int end, int way) const {
  return Has(end + way) && Distance(At(end), At(end - way)) >
                               kLongGap * Distance(At(end), At(end + way));
}

// Returns the first point beyond `from` whose direction from it can be trusted.
std::optional<int> GapFiller::Beyond(int from, int way) const {
  const double least = std::max(kClearOfNoise * noise_, tolerance_);
  for (int k = 1;
       k < 256 && 2 * k < std::ssize(run_.points) && Has(from + way * k); ++k) {
    if (Distance(At(from + way * k), At(from)) >= least) return from + way * k;
  }
  return std::nullopt;
}

std::optional<GapFiller::Sag> GapFiller::SuggestedAt(int end, int way) const {
  const Vec3 chord = At(end) - At(end - way);
  const double gap = Norm(chord);
  const auto sag = [&](const Vec3& onward, double share) {
    const Vec3 away = Normalized(Cross(chord, Cross(chord, onward)));
    return gap / 2 * std::tan(share * AngleBetween(chord, onward) / 2) * away;
  };
  if (!Has(end + way)) {
    const std::optional<Vec3>& given =
        way < 0 ? run_.start_tangent : run_.end_tangent;
    // A tangent that points backward would suggest a loop of any size.
    if (!given || way * Dot(*given, chord) < 0) return std::nullopt;
    return Sag{sag(way * *given, 1)};
  }
  if (!IsLongBeside(end, way)) {
    const Vec3 next = At(end + way) - At(end);
    return Sag{sag(next, gap / (gap + Norm(next))), 2 * noise_};
  }
  const std::optional<int> near = Beyond(end, way);
  const std::optional<int> far = near ? Beyond(*near, way) : std::nullopt;
  if (!far) return std::nullopt;
  const Vec3 a = At(*near) - At(end);
  const Vec3 b = At(*far) - At(end);
  const Vec3 tangent = SquaredNorm(b) * a - SquaredNorm(a) * b;
  if (AngleBetween(chord, tangent) > kSteepestLeaving) return std::nullopt;
  return Sag{sag(tangent, 1), noise_ * gap / Norm(a)};
}

// A span could wave about a single guess in a gap that is about as long as
// itself. Beside dense points spans may be short too, so there the guesses
// start dense and thin out.
std::vector<double> GapFiller::SharesOf(int i, double span) const {
  constexpr double kWidestStep = 1.0 / 12;
  constexpr double kGrowth = 1.5;
  const double gap = Distance(At(i), At(i + 1));
  if ((!IsLongBeside(i, -1) && !IsLongBeside(i + 1, 1)) ||
      gap < 16 * tolerance_)
    return gap > span ? std::vector{0.25, 0.5, 0.75} : std::vector{0.5};
  std::vector<double> shares = {0.5};
  for (const int way : {-1, 1}) {
    const int end = way < 0 ? i : i + 1;
    const double beside =
        Has(end + way) ? Distance(At(end), At(end + way)) : gap;
    double step = std::min(std::max(beside, 4 * tolerance_) / gap, 0.25);
    const double widest = std::max(step, kWidestStep);
    double share = step;
    while (share < 0.5 - step / 2) {
      shares.push_back(way < 0 ? share : 1 - share);
      step = std::min(kGrowth * step, widest);
      share += step;
    }
  }
  std::ranges::sort(shares);
  return shares;
}

std::vector<std::pair<double, profile::TracePoint>> GapFiller::Fill(
    int i, double span) const {
  const double gap = Distance(At(i), At(i + 1));
  const bool is_long = IsLongBeside(i, -1) || IsLongBeside(i + 1, 1);
  if (gap < std::max(4 * tolerance_, 20 * noise_) ||
      gap < (is_long ? 0.5 : 1) * kWideGap * span)
    return {};
  const std::optional<Sag> before = SuggestedAt(i, -1);
  const std::optional<Sag> after = SuggestedAt(i + 1, 1);
  Sag a = before.value_or(after.value_or(Sag()));
  Sag b = after.value_or(a);
  // An edge that may be straight is taken to be.
  const auto may_be_straight = [&](const Sag& sag) {
    return Norm(sag.offset) <= sag.doubt + tolerance_ / 2;
  };
  if (is_long && may_be_straight(a) && may_be_straight(b))
    a = b = {{}, std::min(std::max(a.doubt, b.doubt), tolerance_)};
  const double doubt = Distance(a.offset, b.offset) / 2 +
                       std::min(a.doubt, b.doubt) +
                       Norm(a.offset + b.offset) / (before && after ? 16 : 4);
  std::vector<std::pair<double, profile::TracePoint>> guesses;
  for (const double u : SharesOf(i, span)) {
    const double hump = 4 * u * (1 - u);
    guesses.push_back(
        {u,
         {Lerp(At(i), At(i + 1), u) + hump * Lerp(a.offset, b.offset, u),
          tolerance_ + hump * doubt, false}});
  }
  return guesses;
}

}  // namespace batten::fit
