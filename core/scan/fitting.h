// A cage that is being fitted to a scan, and the steps that a search takes with
// it.
#pragma once

#include <memory>
#include <optional>

#include "core/mesh/crossings.h"
#include "core/scan/choose_edits.h"

namespace batten::scan {

class Fitting {
 public:
  // `features` is the scan with its creases. The scan's size must be 1, and
  // both must outlive this object. Call Begin before anything else.
  Fitting(const mesh::Mesh& scan, const subdivision::Cage& features,
          double detail, size_t most_faces)
      : features_(features),
        target_(scan, features, detail),
        most_faces_(most_faces) {}

  Puller& puller() { return *puller_; }
  int point_count() const { return puller_->connectivity().point_count(); }
  double Distance() const { return puller_->links().GreatestDistance(); }

  // Starts from the scan, decimated to `fewest` points or a mean error of
  // `most_error`. Narrow gaps and thin walls get less, if that is finite.
  absl::Status Begin(int fewest, double most_error);

  // Finds the faces that fold, or cross others where the scan does not, and
  // takes more care there. Returns how many cross, and how many only fold.
  std::array<int, 2> FindFaults(bool is_thorough);

  // Edits the cage. Later steps move it where it has changed, or is faulty, or
  // has an error over the rule's aim.
  absl::Status Edit(const EditRule& rule, CageEdits edits);

  // Takes more care at places where a closer look has found the fit to miss, or
  // to be tangled, and lets later steps move it there.
  absl::Status MendAt(const std::vector<Vec3>& misses,
                      const std::vector<Vec3>& tangles);

 private:
  absl::Status Adopt(EditedCage edited, const std::vector<bool>& was_hot);

  const subdivision::Cage& features_;
  Target target_;
  size_t most_faces_;
  int steps_ = 0;  // Of the links' grid.
  std::optional<mesh::CrossedPlaces> crossed_;
  subdivision::WeightTables tables_;
  std::unique_ptr<Puller> puller_;
  std::vector<bool> faulty_;
};

}  // namespace batten::scan
