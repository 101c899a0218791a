#include "core/formats/svg_path.h"

#include "core/formats/text.h"

namespace batten {

absl::StatusOr<SvgPath> SvgPath::Of(const Shape& shape,
                                    const WriteOptions& /*options*/,
                                    Written& /*out*/) {
  SvgPath path;
  const Knots& knots = *KnotsOf(shape.geometry);
  if (const auto* fair = std::get_if<FairCurve>(&shape.geometry)) {
    path.commands_ = "M" + std::string(fair->span_count(), 'C');
    path.points_ = {knots.points[0]};
    for (int span = 0; span < fair->span_count(); ++span) {
      const std::array<Vec3, 4> points = fair->ControlPoints(span);
      path.points_.insert(path.points_.end(), points.begin() + 1, points.end());
    }
  } else if (knots.size() > 0) {
    path.commands_ = "M" + std::string(knots.size() - 1, 'L');
    path.points_ = knots.points;
  }
  if (knots.closed && knots.size() > 0) path.commands_ += 'Z';
  return path;
}

std::string SvgPath::Data(const View& view) const {
  std::string data;
  auto next = points_.begin();
  for (const char command : commands_) {
    if (!data.empty()) data += ' ';
    data += command;
    for (int i = 0; i < (command == 'C' ? 3 : (command == 'Z' ? 0 : 1)); ++i) {
      const Vec3 point = view.Flat(*next++);
      AppendNumber(data += ' ', point.x);
      AppendNumber(data += ' ', point.y);
    }
  }
  return data;
}

}  // namespace batten
