// The side view is drawn first, from the outline that the offsets imply. The
// half-breadths over it are then a linear problem. Spans are halved wherever
// they prove too coarse for either, and both are done again.
#include "core/hull/hull.h"

#include <algorithm>
#include <set>

#include "core/base/stop.h"
#include "core/hull/breadths.h"
#include "core/hull/chines.h"
#include "core/hull/misprints.h"
#include "core/hull/sheets.h"

namespace batten::hull {

namespace {

// Two stations that are alike, and this much further apart than their
// neighbours, are the ends of a parallel body.
constexpr double kParallelGap = 1.5;

// The most spans that the first try has in u, and in v.
constexpr std::array<int, 2> kFirstSpans = {32, 12};

// The fewest, which leave room between the stations of a small table.
constexpr std::array<int, 2> kFewestSpans = {8, 4};

constexpr int kMostRounds = 10;

// Spans are halved for the sake of fairness alone in this many rounds, and only
// until there are this many cells.
constexpr int kRoundsForFairness = 5;
constexpr size_t kCellsForFairness = 900;

// A span narrower than this is not halved.
constexpr double kNarrowestSpan = 1e-4;

// The most work in one factorisation: the unknowns, times the square of those
// in four rows. The whole fit then takes about a minute.
constexpr double kMostWork = 1e9;

// Returns ends of spans: the `fixed` ones, and as many of the `wanted` as leave
// no span much under the mean of `most`. Long spans are then divided.
std::vector<double> SpansFor(const std::vector<double>& fixed,
                             const std::vector<double>& wanted, int fewest,
                             int most) {
  std::set<double> ends(fixed.begin(), fixed.end());
  const double gap = (std::ssize(wanted) > most + 1 ? 0.75 : 0.2) / most;
  for (const double place : wanted) {
    const auto next = ends.lower_bound(place - gap);
    if (place > 0 && place < 1 && *next > place + gap) ends.insert(place);
  }
  std::vector<double> spans = {0};
  for (const double end : ends) {
    const double from = spans.back();
    const int parts = static_cast<int>(std::ceil((end - from) * fewest - 0.01));
    for (int k = 1; k < parts; ++k)
      spans.push_back(std::lerp(from, end, 1.0 * k / parts));
    if (end > 0) spans.push_back(end);
  }
  return spans;
}

double UOfBreak(const Plan& plan, const Deck& deck) {
  return (deck.end - plan.start) / plan.length;
}

absl::StatusOr<Spans> FirstSpans(const Plan& plan) {
  std::vector<double> fixed = {0, 1};
  for (const Deck& deck : plan.outline.decks) {
    if (std::isfinite(deck.end)) fixed.push_back(UOfBreak(plan, deck));
  }
  if (!(plan.length > 0) || std::ranges::min(fixed) < 0 ||
      std::ranges::max(fixed) > 1)
    return Error(kNoSolution,
                 "the stem and the stern rake past each other, or past a break "
                 "in the deck; x must run along the hull, and z up");
  std::vector<double> stations;
  for (const Station& station : plan.offsets.stations)
    stations.push_back((station.x - plan.start) / plan.length);
  Spans spans = {SpansFor(fixed, stations, kFewestSpans[0], kFirstSpans[0]),
                 plan.rails};
  // The lines in v follow the heights of the fullest station.
  Spans unused;
  ASSIGN_OR_RETURN(const SideView view, DrawSideView(plan, spans, unused));
  std::vector<double> heights;
  for (const Offset& offset :
       std::ranges::max(plan.offsets.stations, {}, [](const Station& station) {
         double area = 0;
         for (const Offset& each : station.offsets) area += each.point.y;
         return area;
       }).offsets)
    heights.push_back(view.Locate(offset.point).y);
  spans[1] = SpansFor(plan.rails, heights, kFewestSpans[1], kFirstSpans[1]);
  return spans;
}

// Returns the spans, with each that holds or ends near a place halved.
Spans Halved(const Spans& spans, const Spans& places) {
  constexpr double kNearEnd = 0.1;
  Spans finer;
  for (int axis = 0; axis < 2; ++axis) {
    const std::set<double> sorted(places[axis].begin(), places[axis].end());
    finer[axis] = {0};
    for (size_t k = 1; k < spans[axis].size(); ++k) {
      const double from = spans[axis][k - 1];
      const double width = spans[axis][k] - from;
      const auto next = sorted.lower_bound(from - kNearEnd * width);
      if (next != sorted.end() && *next <= from + (1 + kNearEnd) * width &&
          width > kNarrowestSpan)
        finer[axis].push_back(from + width / 2);
      finer[axis].push_back(spans[axis][k]);
    }
  }
  return finer;
}

size_t CellsOf(const Spans& spans) {
  return (spans[0].size() - 1) * (spans[1].size() - 1);
}

bool IsAffordable(const Spans& spans, size_t most_faces) {
  const double band = 4.0 * static_cast<double>(spans[1].size());
  return 2 * CellsOf(spans) <= most_faces &&
         static_cast<double>(CellsOf(spans)) * band * band <= kMostWork;
}

absl::StatusOr<SideView> FitSide(const Plan& plan, size_t most_faces) {
  ASSIGN_OR_RETURN(Spans spans, FirstSpans(plan));
  RETURN_IF_ERROR(surface::CheckFaceCount(2.0 * CellsOf(spans), most_faces));
  std::array<size_t, 2> wrong_bends = {SIZE_MAX, SIZE_MAX};
  for (int round = 1;; ++round) {
    Spans missed;
    ASSIGN_OR_RETURN(SideView view, DrawSideView(plan, spans, missed));
    ASSIGN_OR_RETURN(Shortfall shortfall, FitBreadths(plan, view));
    for (int axis = 0; axis < 2; ++axis)
      std::ranges::copy(shortfall.offsets[axis],
                        std::back_inserter(missed[axis]));
    Spans finer = Halved(spans, missed);
    if (finer == spans && round <= kRoundsForFairness) {
      for (int axis = 0; axis < 2; ++axis) {
        // Finer spans are no cure for a bend that they did not help before.
        std::vector<double>& bends = shortfall.bends[axis];
        if (bends.size() >= wrong_bends[axis]) bends.clear();
        wrong_bends[axis] = bends.size();
      }
      finer = Halved(spans, shortfall.bends);
      if (CellsOf(finer) > kCellsForFairness)
        finer = Halved(spans, {shortfall.bends[0], {}});
      if (CellsOf(finer) > kCellsForFairness) finer = spans;
    }
    if (finer == spans || round == kMostRounds ||
        !IsAffordable(finer, most_faces))
      return view;
    spans = std::move(finer);
  }
}

// Tables leave out the stations of a parallel body. Where two that are alike
// stand far apart, one is put back between them, so that the hull cannot swell
// there.
Offsets WithParallelBody(Offsets offsets) {
  std::vector<Station>& stations = offsets.stations;
  for (size_t i = 2; i + 1 < stations.size(); ++i) {
    const auto gap = [&](size_t k) {
      return stations[k].x - stations[k - 1].x;
    };
    if (gap(i) <= kParallelGap * std::max(gap(i - 1), gap(i + 1)) ||
        Offsets::UpStation(stations[i - 1]) != Offsets::UpStation(stations[i]))
      continue;
    Station middle = stations[i];
    middle.x -= gap(i) / 2;
    for (Offset& offset : middle.offsets) offset.point.x = middle.x;
    stations.insert(stations.begin() + static_cast<ptrdiff_t>(i++),
                    std::move(middle));
  }
  return offsets;
}

}  // namespace

absl::StatusOr<patch::PatchSurface> FitHull(const Offsets& given,
                                            const HullOptions& options,
                                            Warnings& warnings) {
  const Offsets offsets = WithParallelBody(given);
  std::ranges::copy(FindMisprints(given, options.tolerance),
                    std::back_inserter(warnings));
  ASSIGN_OR_RETURN(
      Outline outline,
      offsets.is_table
          ? OutlineOfTable(offsets, {options.tolerance, options.blunt},
                           warnings)
          : OutlineOfStations(offsets, options.tolerance));
  ASSIGN_OR_RETURN(
      const std::vector<Rail> chines,
      FindChines(offsets, options.tolerance, !options.round_bilge, warnings));
  outline.rails.insert(outline.rails.begin() + 1, chines.begin(), chines.end());
  for (Deck& deck : outline.decks) deck.rail += static_cast<int>(chines.size());
  const Plan plan = MakePlan(offsets, outline, options.tolerance);
  ASSIGN_OR_RETURN(const SideView view, FitSide(plan, options.most_faces));
  std::vector<Box> panels;
  for (const Deck& deck : outline.decks)
    panels.push_back({{panels.empty() ? 0 : panels.back().max.x, 0},
                      {std::isfinite(deck.end) ? UOfBreak(plan, deck) : 1,
                       plan.rails[deck.rail]}});
  return SheetsOf(view, panels, options.half);
}

}  // namespace batten::hull
