// A curve in the form that numerical searches want: a row of *nodes*, each with
// a few freedoms, and a *model* that makes each span from the nodes near it.
//
// B-splines, fair curves and aesthetic curves are all models. So one search
// finds few pieces for each of them, and one solver restores their smoothness
// after a drag or a grade.
#pragma once

#include <array>
#include <vector>

#include "core/math/bezier.h"
#include "core/math/vec3.h"

namespace batten::chain {

// How a node's point may move.
enum class Place : char { kFree, kAlongTangent, kFixed };

// A node of a B-spline is a control point with one knot interval. A node of any
// other model is a joint on the curve, with its tangent. A corner is two nodes
// at one point, of which the first has no span.
struct Node {
  Vec3 point;
  Vec3 tangent = {};  // A unit vector.
  // Zero if no span starts here. Otherwise it is the length of a B-spline's
  // knot interval, and 1 in any other model.
  double width = 1;
  double alpha = -1;  // Of an aesthetic span.
  // The magnitudes of a fair span's end tangents, as multiples of Manning's.
  std::array<double, 2> stretch = {1, 1};

  Place place = Place::kFree;
  bool turns = true;  // Whether the tangent is free.
  bool kept = false;  // Whether a search must not remove it.

  // The conditions that must hold here.
  bool smooth = false;     // Curvature is continuous.
  bool flat = false;       // The span that starts here starts with none.
  bool symmetric = false;  // Its end tangents are mirror images in its chord.
  // It ends a run, and its span is symmetric. Between two of these is a line.
  bool free_end = false;

  int first_point = 0;  // The first data point on its span, in a fit.
  int tag = -1;         // For the caller. A new node has -1.
};

struct Range {
  int first = 0;
  int end = 0;

  bool Holds(int i) const { return i >= first && i < end; }
  int size() const { return end - first; }
};

// Span i starts at node i.
struct Chain {
  int dimension = 2;
  bool cyclic = false;
  std::vector<Node> nodes = {};
  Range spans = {};    // The spans that are looked at.
  Range movable = {};  // The nodes that may change.

  int size() const { return static_cast<int>(nodes.size()); }
  int Wrap(int i) const {
    return !cyclic || (i >= 0 && i < size()) ? i
                                             : (i % size() + size()) % size();
  }
  bool Has(int i) const { return cyclic || (i >= 0 && i < size()); }
  const Node& operator[](int i) const { return nodes[Wrap(i)]; }
  Node& operator[](int i) { return nodes[Wrap(i)]; }

  // Makes every span one to look at, and every node movable.
  void OpenAll();
};

inline constexpr int kMostTerms = 28;

// One span, or its derivative with respect to one freedom.
struct Piece {
  // The curvature vectors at its start and end, and the start tangent less the
  // mirror image of the end tangent. Only models of joints set these.
  std::array<Vec3, 2> bends;
  Vec3 skew;
  // A polynomial in s, which runs from -1 to 1. The constant comes first.
  int terms = 0;
  std::array<Vec3, kMostTerms> coefficients;

  Vec3 PointAt(double s) const {
    Vec3 point;
    for (int k = terms - 1; k >= 0; --k) point = s * point + coefficients[k];
    return point;
  }
  Jet At(double s) const;
};

// A node has up to five freedoms. Three move its point, in multiples of its
// scale. Two turn its tangent, in radians; on a B-spline one of those changes
// the log of its width instead.
inline constexpr int kFreedoms = 5;
inline constexpr int kFirstTurn = 3;
using Step = std::array<double, kFreedoms>;

// The derivative of a span with respect to one freedom of one node.
struct Slope {
  int node = 0;
  int freedom = 0;
  Piece change;
};

// A list of slopes that keeps its memory when it is cleared.
class Slopes {
 public:
  void Clear() { size_ = 0; }
  Piece& Add(int node, int freedom);

  int size() const { return size_; }
  const Slope& operator[](int i) const { return slopes_[i]; }

 private:
  std::vector<Slope> slopes_;
  int size_ = 0;
};

// Returns one of the directions in which a unit tangent can turn. There is one
// in the plane, and there are two in space.
Vec3 Across(const Vec3& tangent, int dimension, int which);

// The defaults are for a model of joints, whose span depends on its two ends.
class Model {
 public:
  virtual ~Model() = default;

  // Span i, with the conditions at its two ends, depends on the nodes from
  // i - before() to i + after().
  virtual int before() const { return 1; }
  virtual int after() const { return 2; }

  // The number of nodes on each side that should move to make up for one that
  // is removed.
  virtual int radius() const { return 4; }

  // Makes a span. Returns false if its nodes give none.
  virtual bool Shape(const Chain& chain, int span, Piece& piece) const = 0;

  // Returns a point of a span, more exactly than its Piece may.
  virtual Vec3 PointAt(const Chain& chain, int span, double s) const;

  // Returns the length that a node's freedoms and conditions are relative to.
  virtual double Scale(const Chain& chain, int node) const;

  virtual bool IsFree(const Chain& chain, int node, int freedom) const;
  virtual void Move(const Step& step, double scale, int dimension,
                    Node& node) const;

  // Lists the derivatives of `piece`, which is the span's shape. The chain is
  // changed on the way, and put back.
  virtual void Differentiate(Chain& chain, int span, const Piece& piece,
                             Slopes& slopes) const;

  // Removes a node, and changes its neighbours to suit. Returns an estimate of
  // how far the curve moves. The ranges of the chain are left to the caller.
  virtual double Remove(Chain& chain, int node) const;

  // Adds a node in the middle of a span, with the least change of shape. The
  // new node follows the span's own.
  virtual void Halve(Chain& chain, int span) const;

 protected:
  // Adds one slope, found by a finite difference.
  void AddDifference(Chain& chain, int span, const Piece& piece, int node,
                     int freedom, Slopes& slopes) const;
};

// The step of a finite difference, in any freedom. It is near the square root
// of a double's precision, which balances truncation against rounding.
inline constexpr double kDifferenceStep = 1e-7;

// Returns the start tangent of a span less the mirror image of its end tangent.
Vec3 SkewOf(const Node& start, const Node& end);

}  // namespace batten::chain
