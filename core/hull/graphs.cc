#include "core/hull/graphs.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/math/roots.h"

namespace batten::hull {

namespace {

double SlopeOf(const Vec3& a, const Vec3& b) {
  return (b.y - a.y) / (b.x - a.x);
}

// Returns the corners of the shortest path from the first point to the last
// that stays within `slack` of the others. From each corner it narrows the fan
// of slopes that are still open, and turns where the fan closes.
Graph TautString(const Graph& graph, double slack) {
  const size_t last = graph.size() - 1;
  const auto gate = [&](size_t i, int side) {
    return Vec3{graph[i].x, graph[i].y + (i == last ? 0 : side * slack)};
  };
  Graph string = {graph[0]};
  for (size_t from = 0; from < last && !Stopped();) {
    const Vec3 corner = string.back();
    const auto slope = [&](size_t i, int side) {
      return SlopeOf(corner, gate(i, side));
    };
    size_t floor = from + 1;
    size_t ceiling = from + 1;
    std::pair<size_t, int> next = {last, 0};
    for (size_t i = from + 2; i <= last && next.second == 0; ++i) {
      if (slope(i, 1) < slope(floor, -1)) next = {floor, -1};
      if (slope(i, -1) > slope(ceiling, 1)) next = {ceiling, 1};
      if (slope(i, -1) >= slope(floor, -1)) floor = i;
      if (slope(i, 1) <= slope(ceiling, 1)) ceiling = i;
    }
    string.push_back(gate(next.first, next.second));
    from = next.first;
  }
  return string;
}

int SignOf(double value, double noise) {
  return (value > noise ? 1 : 0) - (value < -noise ? 1 : 0);
}

void Extend(std::vector<Run>& runs, const Run& run) {
  if (run.sign == 0) return;
  if (!runs.empty() && runs.back().to == run.from &&
      runs.back().sign == run.sign) {
    runs.back().to = run.to;
  } else {
    runs.push_back(run);
  }
}

// Returns how far above its middle point a parabola through three points peaks.
double RiseOf(std::span<const Vec3, 3> p) {
  const double bend =
      (SlopeOf(p[1], p[2]) - SlopeOf(p[0], p[1])) / (p[2].x - p[0].x);
  const double slope = SlopeOf(p[0], p[1]) + bend * (p[1].x - p[0].x);
  return bend < 0 ? -slope * slope / (4 * bend) : 0;
}

// Returns how far a line peaks above its greatest offset, `top`. The peak lies
// between that and its higher neighbour, and the parabolas on both sides of it
// must show it.
double PeakAbove(const Graph& graph, size_t top, double tolerance) {
  // Two estimates of a peak that differ by less than this share agree.
  constexpr double kAgreement = 0.1;
  if (top == 0 || top + 1 == graph.size()) return 0;
  const size_t i = graph[top - 1].y > graph[top + 1].y ? top - 1 : top;
  if (i == 0 || i + 2 >= graph.size()) return 0;
  const std::span<const Vec3, 4> p(&graph[i - 1], 4);
  if (p[0].y >= p[1].y || p[3].y >= p[2].y) return 0;
  const auto [low, high] =
      std::minmax({p[1].y + RiseOf(p.first<3>()) - graph[top].y,
                   p[2].y + RiseOf(p.last<3>()) - graph[top].y});
  const bool agree = high - low <= kAgreement * high;
  return agree ? high : (low > tolerance ? low : 0);
}

Landing PolynomialLanding(std::span<const Vec3> inward, double rounding) {
  if (inward.size() < 2 || inward[1].y <= inward[0].y)
    return {kInfinity, kInfinity};
  const double gap = inward[0].x - inward[1].x;
  const double straight = inward[0].y / (inward[1].y - inward[0].y);
  // The first root of the polynomial through `count` points, in gaps. One that
  // is far beyond the straight line's is no evidence.
  const auto root = [&](size_t count) -> std::optional<double> {
    constexpr int kSteps = 12;
    if (count > inward.size()) return std::nullopt;
    const auto breadth = [&](double gaps) {
      return Interpolated(inward.first(count), inward[0].x + gaps * gap);
    };
    for (int k = 1; k <= kSteps; ++k) {
      const double from = 3 * straight * (k - 1) / kSteps;
      const double to = 3 * straight * k / kSteps;
      if (breadth(to) <= 0)
        return FindRoot(breadth, from, breadth(from), to, breadth(to));
    }
    return std::nullopt;
  };
  const std::optional<double> curved = root(3);
  const double best = curved.value_or(straight);
  // With no parabola, a hollow line may run on for as long again.
  const double doubt =
      curved ? std::abs(best - root(4).value_or(straight)) : straight;
  return {best * std::abs(gap),
          (doubt + rounding * straight / inward[0].y) * std::abs(gap)};
}

// How much less doubt the square of the breadth must leave, for each unit of
// distance.
constexpr double kRounder = 0.5;

}  // namespace

double Interpolated(std::span<const Vec3> points, double place) {
  double sum = 0;
  for (const Vec3& own : points) {
    double term = own.y;
    for (const Vec3& other : points) {
      if (&other != &own) term *= (place - other.x) / (own.x - other.x);
    }
    sum += term;
  }
  return sum;
}

LineShape ShapeOf(const Graph& graph, double slack) {
  LineShape shape;
  if (graph.size() < 2) return shape;
  const Graph string = TautString(graph, slack);
  const int count = static_cast<int>(string.size()) - 1;
  const auto rise = [&](int k) {
    return k < 0 || k >= count ? 0
                               : SignOf(string[k + 1].y - string[k].y, slack);
  };
  // The ends of the string bend as the corner next to them does.
  const auto bend = [&](int k) {
    k = std::clamp(k, 1, count - 1);
    return SignOf(
        SlopeOf(string[k], string[k + 1]) - SlopeOf(string[k - 1], string[k]),
        0);
  };
  for (int k = 0; k < count; ++k) {
    const auto [least, most] = std::minmax({rise(k - 1), rise(k), rise(k + 1)});
    const bool climbs = (least + most) * (string[k + 1].y - string[k].y) >= 0;
    Extend(shape.slopes, {string[k].x, string[k + 1].x,
                          climbs ? SignOf(least + most, 0) : 0});
    if (count > 1 && bend(k) == bend(k + 1))
      Extend(shape.bends, {string[k].x, string[k + 1].x, bend(k)});
  }
  return shape;
}

int SignAt(const std::vector<Run>& runs, double place) {
  const auto run = std::ranges::lower_bound(runs, place, {}, &Run::to);
  return run != runs.end() && run->from <= place ? run->sign : 0;
}

// A line that closes squarely, as an ellipse does, is smooth in the square of
// its breadth and not in the breadth itself. The form that leaves less doubt is
// taken.
Landing LandingOf(std::span<const Vec3> inward, double rounding) {
  const Landing plain = PolynomialLanding(inward, rounding);
  if (inward.size() < 3) return plain;
  Graph squares(inward.begin(), inward.end());
  for (Vec3& p : squares) p.y *= p.y;
  // At a pointed end that square is hollow, and may look sure only by chance.
  if (Interpolated(std::array{squares[0], squares[2]}, squares[1].x) >
      squares[1].y + 2 * inward[1].y * rounding)
    return plain;
  const Landing round = PolynomialLanding(squares, 2 * inward[0].y * rounding);
  return round.doubt * plain.distance < kRounder * plain.doubt * round.distance
             ? round
             : plain;
}

Beam GreatestBeam(const Offsets& offsets, double tolerance) {
  const double given = offsets.bounds.max.y;
  Beam beam = {given};
  const auto look = [&](const Graph& graph) {
    const auto top = std::ranges::max_element(graph, {}, &Vec3::y);
    if (top == graph.end()) return;
    beam.half_breadth =
        std::max(beam.half_breadth,
                 top->y + PeakAbove(graph, top - graph.begin(), tolerance));
  };
  Graph widest;
  for (const Station& station : offsets.stations) {
    const Graph section = Offsets::UpStation(station);
    if (std::ranges::adjacent_find(section, {}, &Vec3::x) == section.end())
      look(section);
    widest.push_back({station.x, std::ranges::max(section, {}, &Vec3::y).y});
  }
  look(widest);
  beam.is_flat = beam.half_breadth == given &&
                 std::ranges::count(widest, given, &Vec3::y) > 1;
  return beam;
}

}  // namespace batten::hull
