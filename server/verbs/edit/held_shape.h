// A shape of a document, held by a grip: what Drag and DragSession share.
#pragma once

#include <memory>
#include <vector>

#include "batten/v1/edit.pb.h"
#include "core/document/document.h"

namespace batten::verbs {

class HeldShape {
 public:
  virtual ~HeldShape() = default;

  virtual document::Shape& shape() const = 0;
  virtual Vec3 point() const = 0;
  virtual void WriteRegion(v1::Change& change) const = 0;

  // Moves the shape itself.
  virtual absl::Status Commit(const Vec3& delta,
                              v1::DragResponse& response) const = 0;

  // Writes only what would change.
  virtual absl::Status Preview(const Vec3& delta,
                               v1::DragSessionResponse& reply) const = 0;
};

// Each function holds one of the shapes, which must outlive the result. If the
// grip is near a point, that is the nearest shape. Otherwise there must be only
// one.
absl::StatusOr<std::unique_ptr<HeldShape>> HoldCurve(
    const std::vector<document::Shape*>& curves, const v1::Grip& grip);
absl::StatusOr<std::unique_ptr<HeldShape>> HoldSurface(
    const std::vector<document::Shape*>& surfaces, const v1::Grip& grip,
    size_t most_faces);

}  // namespace batten::verbs
