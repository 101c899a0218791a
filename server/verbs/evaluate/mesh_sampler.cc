#include "server/verbs/evaluate/mesh_sampler.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/base/stop.h"
#include "core/mesh/measures.h"

namespace batten::verbs {
namespace {

class MeshSampler final : public Sampler {
 public:
  MeshSampler(const document::Shape& shape, const std::vector<Vec3>& targets,
              bool normals)
      : shape_(shape),
        mesh_(*document::AsMesh(shape.geometry)),
        targets_(targets),
        normals_(normals),
        projector_(mesh_) {}

  double count() const override { return static_cast<double>(targets_.size()); }
  int NumbersPerSample() const override { return normals_ ? 10 : 7; }

  absl::Status Fill(int64_t first, int count, v1::Samples& out) const override {
    out.set_shape(shape_.name);
    out.set_dimension(3);
    out.set_surface(true);
    out.mutable_sheets()->Resize(count, 0);
    uint32_t* sheets = out.mutable_sheets()->mutable_data();
    const Column shares(true, out.mutable_parameters(), count, 2);
    const Column points(true, out.mutable_points(), count, 3);
    const Column distances(true, out.mutable_distances(), count, 1);
    const Column normals(normals_, out.mutable_normals(), count, 3);
    ForEachPart(count, kBlock, [&](int64_t from, int64_t to) {
      for (int64_t slot = from; slot < to && !Stopped(2); ++slot) {
        const mesh::MeshFoot foot = projector_.Nearest(targets_[first + slot]);
        sheets[slot] = foot.triangle;
        shares.Set(slot, foot.shares);
        points.Set(slot, foot.point);
        distances.Set(slot, foot.distance);
        if (normals_)
          normals.Set(slot, Normalized(mesh_.AreaOf(foot.triangle)));
      }
    });
    return CheckStop(count);
  }

 private:
  const document::Shape& shape_;
  const mesh::Mesh& mesh_;
  const std::vector<Vec3>& targets_;
  bool normals_;
  mesh::MeshProjector projector_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Sampler>> MakeMeshSampler(
    const document::Shape& shape, const v1::EvaluateRequest& request,
    const std::vector<Vec3>& targets) {
  if (!request.has_near() || request.has_sheet())
    return Error(
        kWrongShapeType,
        "a mesh has no parameters; it gives only nearest points and sections");
  if (std::ranges::count(request.quantities(), v1::QUANTITY_NORMAL) !=
      request.quantities_size())
    return Error(kWrongShapeType, "the only quantity of a mesh is its normal");
  return std::make_unique<MeshSampler>(shape, targets,
                                       !request.quantities().empty());
}

}  // namespace batten::verbs
