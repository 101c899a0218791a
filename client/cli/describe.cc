#include "client/cli/describe.h"

#include <algorithm>
#include <optional>

#include "client/cli/format_flags.h"
#include "core/base/error.h"

namespace batten::cli {

std::string_view UnitSymbol(v1::Unit unit) {
  for (const auto& [symbol, value] : UnitChoices()) {
    if (value == unit) return symbol;
  }
  return "units";
}

std::string DescribeSmoothness(v1::Smoothness between_corners, size_t corners,
                               size_t joints) {
  if (corners > 0 && corners >= joints) return Count(corners, "corner");
  const std::string level =
      fmt::format("G{}", between_corners - v1::SMOOTHNESS_G0);
  return corners == 0
             ? level
             : fmt::format("{} apart from {}", level, Count(corners, "corner"));
}

std::string DescribeReports(const Reports& reports, std::string_view noun,
                            v1::Unit unit) {
  size_t pieces = 0;
  size_t corners = 0;
  size_t control_points = 0;
  double deviation = -1;
  double reverse = 0;
  std::optional<double> kink;
  size_t creases = 0;
  v1::Smoothness smoothness = v1::SMOOTHNESS_G2;
  for (const v1::Report& report : reports) {
    pieces += report.pieces();
    control_points += report.control_points();
    corners += report.continuity().corners_size();
    smoothness = std::min(smoothness, report.continuity().between_corners());
    creases += report.seams().creases();
    if (report.seams().smooth() > 0)
      kink = std::max(kink.value_or(0), report.seams().kink());
    reverse = std::max(reverse, report.reverse_deviation().distance());
    if (report.has_deviation())
      deviation = std::max(deviation, report.deviation().distance());
  }
  std::string text =
      Count(pieces, !reports.empty() && reports[0].has_seams() ? "face" : noun);
  if (kink) text += fmt::format(", worst kink {:.1g} rad", *kink);
  if (creases > 0) text += ", " + Count(creases, "creased seam");
  if (control_points > 0) text += ", " + Count(control_points, "control point");
  if (smoothness != v1::SMOOTHNESS_UNSPECIFIED)
    text +=
        ", " + DescribeSmoothness(smoothness, corners, pieces - reports.size());
  if (deviation >= 0)
    text += fmt::format(", deviation {:.3g} {}", deviation, UnitSymbol(unit));
  // It is left out if it would print as the same number, or both are only
  // rounding.
  constexpr double kUnseen = 1e-9;
  if (deviation >= 0 && reverse > 1.01 * deviation + kUnseen)
    text +=
        fmt::format(", reverse deviation {:.3g} {}", reverse, UnitSymbol(unit));
  return text;
}

std::string DescribeEdit(std::string_view done, const Reports& reports,
                         v1::Unit unit, std::string_view noun) {
  return fmt::format("{} {}: {}", done,
                     reports.size() == 1 ? Quote(reports[0].shape())
                                         : Count(reports.size(), "shape"),
                     DescribeReports(reports, noun, unit));
}

std::string DescribePoint(
    const google::protobuf::RepeatedField<double>& point) {
  std::string text;
  for (const double coordinate : point)
    text +=
        fmt::format("{}{:.7g}", text.empty() ? "(" : ", ", coordinate + 0.0);
  return text + ")";
}

}  // namespace batten::cli
