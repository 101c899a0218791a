#include "core/surface/rational_net.h"

#include <algorithm>

namespace batten::surface {

namespace {

// Returns the index of the k'th point of a line that runs along `axis`.
int IndexOnLine(const RationalNet& net, int axis, int line, int k) {
  const int columns = net.degrees[1] + 1;
  return axis == 0 ? k * columns + line : line * columns + k;
}

// Raises a line of control points by one degree.
Bezier RaisedOnce(const Bezier& line) {
  const auto count = static_cast<double>(line.size());
  Bezier raised = {line.front()};
  for (size_t k = 1; k < line.size(); ++k)
    raised.push_back(
        Lerp(line[k], line[k - 1], static_cast<double>(k) / count));
  raised.push_back(line.back());
  return raised;
}

}  // namespace

Box RationalNet::Hull() const {
  Box box;
  for (const Weighted& point : points) box.Add(origin + point.Point());
  return box;
}

// The derivatives of one degree are differences of the polynomials below it.
BernsteinJets BernsteinJetsAt(int degree, double t) {
  BernsteinJets jets = {};
  auto& [values, slopes, bends] = jets;
  values[0] = 1;
  for (int m = 1; m <= degree; ++m) {
    for (int i = m; i >= 0; --i) {
      const auto before = [&](const auto& list) {
        return i > 0 ? list[i - 1] : 0;
      };
      bends[i] = m * (before(slopes) - slopes[i]);
      slopes[i] = m * (before(values) - values[i]);
      values[i] = (1 - t) * values[i] + t * before(values);
    }
  }
  return jets;
}

SurfaceJet Evaluate(const RationalNet& net, const Vec3& st) {
  const BernsteinJets along = BernsteinJetsAt(net.degrees[0], st.x);
  const BernsteinJets across = BernsteinJetsAt(net.degrees[1], st.y);
  // sums[a][b] is the derivative of order a in s and b in t.
  std::array<std::array<Weighted, 3>, 3> sums = {};
  for (int i = 0; i <= net.degrees[0]; ++i) {
    for (int b = 0; b < 3; ++b) {
      Weighted row;
      for (int j = 0; j <= net.degrees[1]; ++j)
        row = row + across[b][j] * net(i, j);
      for (int a = 0; a + b < 3; ++a)
        sums[a][b] = sums[a][b] + along[a][i] * row;
    }
  }
  // Outside the face the weight may pass through zero.
  const double weight = sums[0][0].weight != 0 ? sums[0][0].weight : 1;
  const Vec3 point = sums[0][0].scaled / weight;
  const auto part = [&](int a, int b) {
    return sums[a][b].scaled - sums[a][b].weight * point;
  };
  const double by_s = sums[1][0].weight;
  const double by_t = sums[0][1].weight;
  const Vec3 ds = part(1, 0) / weight;
  const Vec3 dt = part(0, 1) / weight;
  return {net.origin + point,
          ds,
          dt,
          (part(2, 0) - 2 * by_s * ds) / weight,
          (part(1, 1) - by_s * dt - by_t * ds) / weight,
          (part(0, 2) - 2 * by_t * dt) / weight};
}

// De Casteljau's algorithm cuts off the end, and then the start.
RationalNet Slice(RationalNet net, int axis, double from, double to) {
  const int n = net.degrees[axis];
  const double start = to > 0 ? from / to : 0;
  for (int line = 0; line <= net.degrees[1 - axis]; ++line) {
    const auto at = [&](int k) -> Weighted& {
      return net.points[IndexOnLine(net, axis, line, k)];
    };
    for (int round = 1; round <= n; ++round) {
      for (int k = n; k >= round; --k) at(k) = Lerp(at(k - 1), at(k), to);
    }
    for (int round = 1; round <= n; ++round) {
      for (int k = 0; k <= n - round; ++k)
        at(k) = Lerp(at(k), at(k + 1), start);
    }
  }
  return net;
}

Bezier IsoLine(const RationalNet& net, int axis, double at) {
  const RationalNet rest = Slice(net, axis, at, 1);
  Bezier curve;
  for (int k = 0; k <= net.degrees[1 - axis]; ++k) {
    const Weighted& p = rest.points[IndexOnLine(net, axis, k, 0)];
    curve.push_back({p.scaled + p.weight * net.origin, p.weight});
  }
  return curve;
}

std::pair<Net, std::vector<double>> WithEqualDegrees(const RationalNet& net) {
  const int axis = net.degrees[0] < net.degrees[1] ? 0 : 1;
  const int degree = net.degrees[1 - axis];
  Net points = Net::Zero(degree);
  std::vector<double> weights(points.points.size());
  for (int line = 0; line <= degree; ++line) {
    Bezier own;
    for (int k = 0; k <= net.degrees[axis]; ++k)
      own.push_back(net.points[IndexOnLine(net, axis, line, k)]);
    while (DegreeOf(own) < degree) own = RaisedOnce(own);
    for (int k = 0; k <= degree; ++k) {
      const int index =
          axis == 0 ? points.Index(k, line) : points.Index(line, k);
      points.points[index] = net.origin + own[k].Point();
      weights[index] = own[k].weight;
    }
  }
  return {std::move(points), std::move(weights)};
}

}  // namespace batten::surface
