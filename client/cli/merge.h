// Makes one document of several input files.
#pragma once

#include "absl/status/status.h"
#include "batten/v1/document.pb.h"

namespace batten::cli {

// Appends the shapes of `next`. What a document has only one of must agree.
// A G-code program describes only its own file, so none is kept.
absl::Status MergeDocuments(const v1::Document& next, v1::Document& all);

}  // namespace batten::cli
