#include "client/cli/merge.h"

#include <algorithm>

#include "client/cli/describe.h"
#include "core/base/error.h"

namespace batten::cli {

absl::Status MergeDocuments(const v1::Document& next, v1::Document& all) {
  if (next.unit() != all.unit())
    return Error(
        kInvalidField,
        "they are in {} and {}; convert one with `batten transform --to-units`",
        UnitSymbol(all.unit()), UnitSymbol(next.unit()));
  if (next.has_rules() && all.has_rules() &&
      next.rules().SerializeAsString() != all.rules().SerializeAsString())
    return Error(kInvalidField, "they have different grade rules");
  if (!next.sample_size().empty() && !all.sample_size().empty() &&
      next.sample_size() != all.sample_size())
    return Error(kInvalidField, "their sample sizes are {} and {}",
                 Quote(all.sample_size()), Quote(next.sample_size()));
  if (next.has_rules()) *all.mutable_rules() = next.rules();
  if (!next.sample_size().empty()) all.set_sample_size(next.sample_size());
  if (!all.has_style() && next.has_style()) *all.mutable_style() = next.style();
  all.clear_program();
  all.set_format_version(std::max(all.format_version(), next.format_version()));
  // The subpaths of one drawing's element must not be filled with another's.
  uint32_t elements = 0;
  for (const v1::Shape& shape : all.shapes())
    elements = std::max(elements, shape.fill().element() + 1);
  for (const v1::Shape& shape : next.shapes()) {
    v1::Shape& added = *all.add_shapes() = shape;
    if (shape.has_fill())
      added.mutable_fill()->set_element(elements + shape.fill().element());
  }
  return absl::OkStatus();
}

}  // namespace batten::cli
