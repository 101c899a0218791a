// A table gives the hull only on its waterlines, so its edges lie between an
// offset with breadth and the next cell without. Each waterline and station is
// carried on into that gap, to its *ending*.
//
// The corners of the side view are the endings that lie furthest out along the
// diagonals. The waterlines' endings between two corners belong to the stem or
// the stern, and the others to the keel or the sheer.
#include <algorithm>
#include <set>

#include "core/base/stop.h"
#include "core/hull/cells.h"

namespace batten::hull {

namespace {

// The slope that parts a keel from a stem, in depths over lengths.
constexpr double kPartingSlope = 2;

int WayOf(int side) { return 2 * side - 1; }

class TableReader {
 public:
  TableReader(const Offsets& offsets, const OutlineOptions& options)
      : offsets_(offsets),
        options_(options),
        heights_(offsets.waterlines),
        rows_(heights_.size()) {
    for (const Station& station : offsets.stations) {
      Cells& column = columns_.emplace_back(Cells{heights_});
      for (size_t j = 0; j < heights_.size(); ++j) {
        column.values.push_back(station.At(heights_[j]));
        rows_[j].places.push_back(station.x);
        rows_[j].values.push_back(column.values.back());
      }
    }
    outline_.parting_slope = kPartingSlope * offsets.depth() / offsets.length();
  }

  absl::StatusOr<Outline> Read(Warnings& warnings) {
    RETURN_IF_ERROR(CheckWhole());
    SkipMissing(warnings);
    AddBaseLine(warnings);
    FindSteps();
    outline_.rails.resize(2);
    for (int end = 0; end < 2; ++end) {
      std::vector<Clue> endings = EndingsAt(end, warnings);
      Steady(endings, end);
      for (int top = 0; top < 2; ++top)
        outline_.corners[end][top] = CornerOf(endings, end, top);
      Share(endings, end);
    }
    for (int top = 0; top < 2; ++top) AddStations(top);
    Agree();
    outline_.decks = {{.rail = 1}};
    if (!steps_.empty()) AddDecks(warnings);
    return std::move(outline_);
  }

 private:
  double X(int station) const { return offsets_.stations[station].x; }

  absl::Status CheckWhole() const {
    for (const std::vector<Cells>* lines : {&columns_, &rows_}) {
      int last = -1;
      for (int i = 0; i < std::ssize(*lines); ++i) {
        if ((*lines)[i].Last(1) < 0) continue;
        if (last >= 0 && last + 1 < i)
          return Error(kRaggedGrid,
                       "{} = {} has no breadth, with hull on both sides of it",
                       lines == &rows_ ? "waterline z" : "station x",
                       lines == &rows_ ? heights_[last + 1] : X(last + 1));
        last = i;
      }
    }
    return absl::OkStatus();
  }

  // An empty cell is only missing if its waterline has breadth on both sides of
  // it, and its station has cells on both sides too. It then takes the mean of
  // the waterline's, which serves to find the edges and is not fitted.
  void SkipMissing(Warnings& warnings) {
    std::vector<std::string> places;
    for (int i = 0; i < std::ssize(columns_); ++i) {
      const std::vector<Offset>& given = offsets_.stations[i].offsets;
      for (int j = 0; j < std::ssize(rows_); ++j) {
        Cells& row = rows_[j];
        if (row.values[i] || heights_[j] < given.front().point.z ||
            heights_[j] > given.back().point.z)
          continue;
        int next = i + 1;
        while (row.Holds(next) && !row.values[next]) ++next;
        if (!row.HasBreadth(i - 1) || !row.HasBreadth(next)) continue;
        row.values[i] = columns_[i].values[j] =
            Interpolated(std::array{Vec3{X(i - 1), *row.values[i - 1]},
                                    Vec3{X(next), *row.values[next]}},
                         X(i));
        row.missing.insert(X(i));
        columns_[i].missing.insert(heights_[j]);
        places.push_back(fmt::format("x = {}, z = {}", X(i), heights_[j]));
      }
    }
    if (!places.empty())
      warnings.push_back(
          fmt::format("faired across {} inside the hull, first at {}",
                      Count(places.size(), "empty cell"), places[0]));
  }

  // A waterline with no offset leaves no trace among the points. If the lowest
  // is one spacing above z = 0, and its stations would close before they got
  // there, the base line was such a one.
  void AddBaseLine(Warnings& warnings) {
    const double lowest = heights_[0];
    if (lowest <= 0 || lowest > 1.5 * (heights_[1] - lowest)) return;
    int votes = 0;
    for (const Cells& column : columns_) {
      if (!column.HasBreadth(0)) continue;
      const Landing landing = column.LandingPast(0, -1, options_.tolerance / 2);
      votes += landing.distance <= kFurthestLanding * lowest ? 1 : -1;
    }
    if (votes <= 0) return;
    warnings.push_back(
        fmt::format("the lowest offsets are at z = {}, and the keel is found "
                    "below them; for a flat bottom there, make that z = 0",
                    lowest));
    heights_.insert(heights_.begin(), 0);
    rows_.insert(
        rows_.begin(),
        {rows_[0].places, std::vector<std::optional<double>>(columns_.size())});
    for (Cells& column : columns_) {
      column.places = heights_;
      column.values.emplace(column.values.begin());
    }
  }

  // Whether a line closes in an empty cell is often in doubt. Along one edge,
  // all such lines do as most of them do. On the keel, those that end in a zero
  // count too.
  void Agree() {
    for (int k = 0; k < 4; ++k) {
      std::vector<Clue>& clues =
          k < 2 ? outline_.rails[k].clues : outline_.ends[k - 2];
      int votes = 0;
      for (const Clue& clue : clues) {
        if (clue.is_edge_guessed || (k == 0 && clue.edge == Edge::kSharp))
          votes += clue.edge == Edge::kSharp ? 1 : -1;
      }
      for (Clue& clue : clues) {
        if (clue.is_edge_guessed)
          clue.edge = votes > 0 ? Edge::kSharp : Edge::kBlunt;
      }
    }
  }

  // A step in the deck is a steep rise of two waterlines or more, which begin
  // bluntly, beside a deck that is level.
  void FindSteps() {
    const auto top = [&](int i) {
      return i >= 0 && i < std::ssize(columns_) ? columns_[i].Last(1) : -1;
    };
    for (int i = 0; i + 1 < std::ssize(columns_); ++i) {
      const int way = top(i) > top(i + 1) ? 1 : -1;
      const int high = way > 0 ? i : i + 1;
      const int low = high + way;
      if (top(low) >= 0 && top(low + way) == top(low) &&
          top(high) - top(low) >= 2 &&
          heights_[top(high)] - heights_[top(low)] > X(i + 1) - X(i) &&
          rows_[top(low) + 1].Ending(high, way, 0).edge == Edge::kBlunt)
        steps_.insert(i);
    }
  }

  // Returns the waterlines' endings at one end of the hull, from the keel up.
  std::vector<Clue> EndingsAt(int end, Warnings& warnings) const {
    const int way = WayOf(end);
    std::vector<Clue> endings;
    std::vector<Clue> carried;
    bool lands = !options_.blunt;
    for (size_t j = 0; j < rows_.size() && !Stopped(8); ++j) {
      const Cells& row = rows_[j];
      const int last = row.Last(way);
      if (last < 0 || (steps_.contains(last + end - 1) &&
                       columns_[last + way].Last(1) < static_cast<int>(j)))
        continue;
      endings.push_back(row.Ending(last, way, options_.tolerance / 2));
      endings.back().place = heights_[j];
      carried.push_back(endings.back());
      if (row.Holds(last + way)) continue;
      const Landing landing =
          row.LandingPast(last, way, options_.tolerance / 2);
      const double spacing = std::abs(X(last) - X(last - way));
      lands = lands && landing.distance <= kFurthestLanding * spacing;
      const auto [low, high] =
          std::minmax({X(last) + way * landing.distance / 4,
                       X(last) + way * 2 * landing.distance});
      carried.back() = {heights_[j],
                        low,
                        high,
                        X(last) + way * landing.distance,
                        std::min(landing.doubt, landing.distance / 2),
                        Clue::kSure,
                        Edge::kSharp};
    }
    const auto sharp = std::ranges::count(endings, Edge::kSharp, &Clue::edge);
    if (!lands || sharp < 2 ||
        std::ranges::count(carried, Edge::kSharp, &Clue::edge) == sharp)
      return endings;
    warnings.push_back(
        fmt::format("the waterlines are carried past the end station to a stem "
                    "at x = {:.4g}; `hull.blunt` ends the hull at that station",
                    std::ranges::max(carried, {}, [&](const Clue& clue) {
                      return way * clue.aim;
                    }).aim));
    return carried;
  }

  // A corner is drawn exactly through its ending. So if the lowest stands out
  // from the line of the next two, it is first drawn back as far as its doubt
  // allows.
  static void Steady(std::vector<Clue>& endings, int end) {
    if (endings.size() < 3) return;
    Clue& first = endings[0];
    const double rake = std::max(
        0.0,
        WayOf(end) *
            (Interpolated(std::array{Vec3{endings[1].place, endings[1].aim},
                                     Vec3{endings[2].place, endings[2].aim}},
                          first.place) -
             endings[1].aim));
    const double out = WayOf(end) * (first.aim - endings[1].aim) - rake;
    if (first.edge == Edge::kSharp && out > 0)
      first.aim =
          std::clamp(first.aim - WayOf(end) * std::min(out, first.slack),
                     first.low, first.high);
  }

  // Returns where a station ends, at its foot (0) or its top (1).
  Clue EndingOfStation(int i, int top) const {
    const Cells& column = columns_[i];
    const int way = WayOf(top);
    const int last = column.Last(way);
    Clue clue = column.Ending(last, way, options_.tolerance / 2);
    clue.place = X(i);
    if (!column.Holds(last + way)) return clue;
    // Stations run nearly level at a keel, so their landings are poor evidence.
    // But zeros on the table's outermost waterline are the keel itself.
    clue.pull = clue.slack < (clue.high - clue.low) / 4 ? Clue::kGuess : 0;
    if (!column.Holds(last + 2 * way) && column.values[last + way]) {
      clue.aim = heights_[last + way];
      clue.slack = 0;
      clue.pull = Clue::kGuess;
    }
    if (clue.edge == Edge::kBlunt) clue.aim = heights_[last];
    return clue;
  }

  Corner CornerOf(const std::vector<Clue>& endings, int end, int top) const {
    std::vector<Corner> candidates;
    for (const Clue& ending : endings)
      candidates.push_back({{ending.aim, 0, ending.place}, ending.edge});
    const int station = end == 0 ? 0 : static_cast<int>(columns_.size()) - 1;
    // The outermost ending of a transom is not yet its edge.
    if (columns_[station].Last(1) >= 0) {
      const Clue own = EndingOfStation(station, top);
      candidates.push_back({{own.place, 0, own.aim}, own.edge});
    }
    // The stem is carried on to a last waterline that has only zeros.
    const Clue& first = top == 0 ? endings.front() : endings.back();
    const auto beyond = std::ranges::find(heights_, first.place) -
                        heights_.begin() + WayOf(top);
    if (beyond >= 0 && beyond < std::ssize(heights_) &&
        rows_[beyond].Last(1) < 0 && first.edge == Edge::kSharp &&
        std::ranges::any_of(rows_[beyond].values,
                            &std::optional<double>::has_value)) {
      double x = first.aim;
      if (endings.size() > 1) {
        const Clue& next = top == 0 ? endings[1] : endings[endings.size() - 2];
        const double carried =
            Interpolated(std::array{Vec3{first.place, first.aim},
                                    Vec3{next.place, next.aim}},
                         heights_[beyond]);
        x = end == 0 ? std::max(x, carried) : std::min(x, carried);
      }
      candidates.push_back({{x, 0, heights_[beyond]}, Edge::kSharp});
    }
    return std::ranges::max(candidates, {}, [&](const Corner& corner) {
      return WayOf(end) * outline_.parting_slope * corner.point.x +
             WayOf(top) * corner.point.z;
    });
  }

  // Gives each ending to the edge that it lies on.
  void Share(const std::vector<Clue>& endings, int end) {
    const std::array<Corner, 2>& corners = outline_.corners[end];
    for (const Clue& ending : endings) {
      const bool above = ending.place > corners[1].point.z;
      if (!above && ending.place >= corners[0].point.z) {
        outline_.ends[end].push_back(ending);
        continue;
      }
      // Doubt along a sloping edge is less doubt in its height.
      const Vec3& corner = corners[above ? 1 : 0].point;
      const double slope =
          std::abs((ending.place - corner.z) / (ending.aim - corner.x));
      outline_.rails[above ? 1 : 0].clues.push_back(
          {.place = ending.aim,
           .aim = ending.place,
           .slack = ending.slack * std::min(slope, outline_.parting_slope),
           .pull = Clue::kSure,
           .edge = ending.edge});
    }
  }

  void AddStations(int top) {
    std::vector<Clue>& clues = outline_.rails[top].clues;
    for (int i = 0; i < std::ssize(columns_); ++i) {
      if (columns_[i].Last(1) >= 0 && X(i) > outline_.corners[0][top].point.x &&
          X(i) < outline_.corners[1][top].point.x)
        clues.push_back(EndingOfStation(i, top));
    }
    std::ranges::stable_sort(clues, {}, &Clue::place);
  }

  // Makes the sheer level at the highest deck, and a rail of each lower one.
  void AddDecks(Warnings& warnings) {
    std::vector<std::vector<Clue>> decks(1);
    for (int i = 0; i < std::ssize(columns_); ++i) {
      if (const int top = columns_[i].Last(1); top >= 0)
        decks.back().push_back(
            Clue::Given(X(i), heights_[top], 0, Edge::kBlunt));
      if (steps_.contains(i)) decks.emplace_back();
    }
    std::set<double> levels;
    for (std::vector<Clue>& deck : decks) {
      const double level = std::ranges::max(deck, {}, &Clue::aim).aim;
      levels.insert(level);
      if (std::ranges::min(deck, {}, &Clue::aim).aim < level)
        warnings.push_back(
            fmt::format("the deck from x = {} to {} is made level at z = {}, "
                        "though some stations there end lower",
                        deck.front().place, deck.back().place, level));
      for (Clue& clue : deck)
        clue = Clue::Given(clue.place, level, 0, clue.edge);
    }
    outline_.rails.resize(1);
    outline_.rails.resize(1 + levels.size());
    outline_.decks.clear();
    auto step = steps_.begin();
    for (const std::vector<Clue>& deck : decks) {
      Deck& made = outline_.decks.emplace_back();
      made.rail = 1 + static_cast<int>(std::distance(levels.begin(),
                                                     levels.find(deck[0].aim)));
      std::ranges::copy(deck,
                        std::back_inserter(outline_.rails[made.rail].clues));
      if (step == steps_.end()) break;
      made.end = (X(*step) + X(*step + 1)) / 2;
      warnings.push_back(fmt::format(
          "the deck breaks between x = {} and {}; its bulkhead is put halfway",
          X(*step), X(*step + 1)));
      ++step;
    }
    for (int end = 0; end < 2; ++end) {
      const double x = outline_.ends[end].empty()
                           ? outline_.corners[end][1].point.x
                           : outline_.ends[end].back().aim;
      Corner& corner = outline_.corners[end][1];
      if (corner.point.z < *levels.rbegin())
        corner = {{x, 0, *levels.rbegin()}, corner.edge};
    }
  }

  const Offsets& offsets_;
  const OutlineOptions& options_;
  std::vector<double> heights_;
  std::vector<Cells> rows_;
  std::vector<Cells> columns_;
  std::set<int> steps_;  // The station before each.
  Outline outline_;
};

}  // namespace

absl::StatusOr<Outline> OutlineOfTable(const Offsets& offsets,
                                       const OutlineOptions& options,
                                       Warnings& warnings) {
  return TableReader(offsets, options).Read(warnings);
}

}  // namespace batten::hull
