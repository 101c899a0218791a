// What Evaluate does with a mesh: it finds nearest points, and cuts sections.
#pragma once

#include <memory>
#include <vector>

#include "core/document/document.h"
#include "server/verbs/evaluate/sampler.h"

namespace batten::verbs {

// The shape must be a mesh. It and the targets must outlive the result.
absl::StatusOr<std::unique_ptr<Sampler>> MakeMeshSampler(
    const document::Shape& shape, const v1::EvaluateRequest& request,
    const std::vector<Vec3>& targets);

}  // namespace batten::verbs
