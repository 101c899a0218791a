// What the verbs do with surfaces. Each changes the request's document, and
// fills in the rest of the reply.
#pragma once

#include "batten/v1/edit.pb.h"
#include "batten/v1/grade.pb.h"
#include "core/document/document.h"
#include "server/common/limits.h"

namespace batten::verbs {

absl::Status SplitSurfaces(const v1::SplitRequest& request,
                           const common::Limits& limits,
                           document::Document& document,
                           v1::SplitResponse& response);
absl::Status JoinSurfaces(const v1::JoinRequest& request,
                          const common::Limits& limits,
                          document::Document& document,
                          v1::JoinResponse& response);
absl::Status GradeSurfaces(const v1::GradeRequest& request,
                           const common::Limits& limits,
                           document::Document& document,
                           v1::GradeResponse& response);

}  // namespace batten::verbs
