// The state of one DragSession, apart from its transport.
#pragma once

#include <memory>
#include <optional>

#include "batten/v1/edit.pb.h"
#include "core/edit/drag.h"
#include "server/limits.h"
#include "server/wire_values.h"

namespace batten {

// A shape of a document, held by a grip.
class HeldShape {
 public:
  static absl::StatusOr<HeldShape> Create(Document& document,
                                          const Strings& names,
                                          const v1::Grip& grip,
                                          Strings* warnings);

  Shape& shape() const { return *shape_; }
  const Drag& drag() const { return *drag_; }

  // The displacement that a move asks for, which it also writes to `change`.
  absl::StatusOr<Vec3> Displacement(const v1::Move& move,
                                    v1::Change& change) const;

 private:
  HeldShape() = default;

  Shape* shape_ = nullptr;
  std::unique_ptr<Drag> drag_;
  Vec3 view_;
};

class DragSession {
 public:
  static absl::StatusOr<std::unique_ptr<DragSession>> Start(
      const v1::DragSessionRequest& first, const Limits& limits);

  // Answers a message, the first one too. A failure goes in the reply.
  void Answer(const v1::DragSessionRequest& request, bool first,
              v1::DragSessionResponse& reply) const;

 private:
  absl::Status Move(const v1::Move& move, v1::DragSessionResponse& reply) const;

  Document document_;
  std::optional<HeldShape> held_;
};

}  // namespace batten
