// A sheet's border is walked anticlockwise, and cut into *stretches* at its
// corners and at the ends of its joins. Each stretch starts at a vertex. The
// two stretches of a join are one edge, which makes their vertices the same.
#include "core/formats/cad/step_sheets.h"

#include <algorithm>

#include "core/base/stop.h"
#include "core/math/disjoint_sets.h"
#include "core/patch/sheet_edges.h"

namespace batten::formats {

using nurbs::NurbsSurface;
using patch::SheetLine;

namespace {

class SheetWriter {
 public:
  SheetWriter(const NurbsSurface& surface, StepFile& file)
      : surface_(surface), file_(file) {
    std::vector<std::vector<std::pair<SheetLine, int>>> joined(
        surface.sheet_count());
    const std::vector<patch::SheetJoin>& joins = surface.data().joins;
    for (int k = 0; k < std::ssize(joins); ++k) {
      joined[joins[k].first.sheet].emplace_back(joins[k].first, k);
      joined[joins[k].second.sheet].emplace_back(joins[k].second, k);
    }
    for (int sheet = 0; sheet < surface.sheet_count(); ++sheet) {
      firsts_.push_back(static_cast<int>(stretches_.size()));
      for (const int side : {2, 1, 3, 0})
        AddSide(patch::SideOf(sheet, side), side == 3 || side == 0,
                joined[sheet]);
    }
    firsts_.push_back(static_cast<int>(stretches_.size()));
  }

  std::map<int, std::vector<StepId>> Write() {
    FindVertices();
    std::map<int, std::vector<StepId>> parts;
    for (int sheet = 0; sheet < surface_.sheet_count() && !Stopped(256);
         ++sheet) {
      std::vector<StepId> loop;
      for (int k = firsts_[sheet]; k < firsts_[sheet + 1]; ++k) {
        if (!stretches_[k].is_point) loop.push_back(AddEdge(k));
      }
      if (loop.empty()) continue;
      const int face = surface_.Locate(sheet, {})->face;
      parts[surface_.PartOf(face)].push_back(file_.AddFace(
          surface_.sheet(sheet).name, loop,
          file_.AddSurface(surface_.sheet(sheet)), surface_.IsFlipped(face)));
    }
    return parts;
  }

 private:
  struct Stretch {
    SheetLine line;  // It runs the way of the walk.
    bool is_point = false;
    int join = -1;
    bool follows_join = true;  // Whether it runs from the join's start.
  };

  void AddSide(const SheetLine& side, bool backward,
               const std::vector<std::pair<SheetLine, int>>& joined) {
    std::vector<Stretch> own;
    for (const auto& [line, join] : joined) {
      if (line.axis == side.axis && line.at == side.at)
        own.push_back(
            {{side.sheet, side.axis, side.at, line.low(), line.high()},
             false,
             join,
             (line.to > line.from) != backward});
    }
    const auto low = [](const Stretch& stretch) { return stretch.line.from; };
    std::ranges::sort(own, {}, low);
    double done = 0;
    for (size_t k = 0, count = own.size(); k <= count; ++k) {
      const double next = k < count ? own[k].line.from : 1;
      if (next - done > kNegligibleLength)
        own.push_back({{side.sheet, side.axis, side.at, done, next}});
      if (k < count) done = own[k].line.to;
    }
    std::ranges::sort(own, {}, low);
    if (backward) std::ranges::reverse(own);
    const std::vector<patch::EdgeFace> faces =
        patch::FacesAlong(surface_, side);
    for (Stretch& stretch : own) {
      stretch.is_point =
          std::ranges::all_of(faces, [&](const patch::EdgeFace& part) {
            return part.to <= stretch.line.from ||
                   part.from >= stretch.line.to ||
                   surface_.IsCollapsed(part.face, part.edge);
          });
      if (backward) std::swap(stretch.line.from, stretch.line.to);
      stretches_.push_back(stretch);
    }
  }

  int Next(int k) const {
    const int sheet = stretches_[k].line.sheet;
    return k + 1 == firsts_[sheet + 1] ? firsts_[sheet] : k + 1;
  }

  // Returns the stretches whose vertices are the start and the end of its join.
  std::array<int, 2> EndsOf(int k) const {
    return stretches_[k].follows_join ? std::array{k, Next(k)}
                                      : std::array{Next(k), k};
  }

  void FindVertices() {
    const auto count = static_cast<int>(stretches_.size());
    DisjointSets same(count);
    std::map<int, int> seen;
    for (int k = 0; k < count; ++k) {
      if (stretches_[k].is_point) same.Unite(k, Next(k));
      if (stretches_[k].join < 0) continue;
      const int other = seen.try_emplace(stretches_[k].join, k).first->second;
      for (int end = 0; end < 2; ++end)
        same.Unite(EndsOf(k)[end], EndsOf(other)[end]);
    }
    std::map<int, StepId> made;
    for (int k = 0; k < count; ++k) {
      StepId& vertex = made[same.Find(k)];
      const SheetLine& line = stretches_[k].line;
      if (vertex.empty())
        vertex = file_.AddVertex(
            patch::EdgeJet(surface_, line, line.from, line.to).point);
      vertices_.push_back(vertex);
    }
  }

  // An edge's curve always runs the way that its sheet's parameter rises.
  StepId AddEdge(int k) {
    const Stretch& stretch = stretches_[k];
    const SheetLine& line = stretch.line;
    if (const auto known = edges_.find(stretch.join); known != edges_.end())
      return file_.AddOrientedEdge(
          known->second.first, known->second.second == stretch.follows_join);
    const bool rises = line.to > line.from;
    const StepId edge = file_.AddEdge(
        vertices_[rises ? k : Next(k)], vertices_[rises ? Next(k) : k],
        file_.AddCurve(nurbs::EdgeOf(surface_.sheet(line.sheet), line.axis,
                                     line.at, line.low(), line.high())));
    if (stretch.join >= 0)
      edges_[stretch.join] = {edge, rises == stretch.follows_join};
    return file_.AddOrientedEdge(edge, rises);
  }

  const NurbsSurface& surface_;
  StepFile& file_;
  std::vector<Stretch> stretches_;
  std::vector<int> firsts_;  // Of each sheet's stretches, and then the end.
  std::vector<StepId> vertices_;  // At the start of each stretch.
  // Each join's edge, and whether that runs from the join's start.
  std::map<int, std::pair<StepId, bool>> edges_;
};

}  // namespace

std::map<int, std::vector<StepId>> AddSheets(const NurbsSurface& surface,
                                             StepFile& file) {
  return SheetWriter(surface, file).Write();
}

}  // namespace batten::formats
