#include "server/surface_sampler.h"

#include <utility>

#include "core/base/stop.h"
#include "core/measure/surface_projection.h"
#include "core/surface/curvature.h"
#include "core/surface/mesh.h"
#include "server/wire_surfaces.h"

namespace batten {
namespace {

class SurfaceSampler final : public Sampler {
 public:
  SurfaceSampler(const Shape& shape, const v1::EvaluateRequest& request,
                 const std::vector<Vec3>& targets)
      : shape_(shape),
        surface_(*AsSurface(shape.geometry)),
        request_(request),
        targets_(targets) {}

  absl::Status Prepare(const Limits& limits) {
    for (const int quantity : request_.quantities()) {
      RETURN_IF_ERROR(CheckEnum(quantity != 0 && v1::Quantity_IsValid(quantity),
                                quantity, "quantities"));
      if (Numbers(quantity) == 0)
        return Error(kWrongShapeType,
                     "{} is for curves; a surface has normal, curvature, "
                     "direction and derivatives",
                     v1::Quantity_Name(quantity));
      wanted_ |= 1U << quantity;
    }
    RETURN_IF_ERROR(surface_.CheckSheet(sheet_));
    if (request_.has_sheet() &&
        (request_.has_project() || request_.has_mesh_tolerance()))
      return Error(kInvalidField,
                   "sheet does not go with nearest points or a mesh, which "
                   "take the whole surface");
    switch (request_.where_case()) {
      case v1::EvaluateRequest::kParameters:
        return ListParameters();
      case v1::EvaluateRequest::kSamples:
        if (request_.samples() < 2)
          return Error(kInvalidField, "samples is {}; it must be at least 2",
                       request_.samples());
        count_ = std::pow(static_cast<double>(request_.samples()), 2) *
                 (request_.has_sheet() ? 1 : surface_.sheet_count());
        return absl::OkStatus();
      case v1::EvaluateRequest::kProject:
        projector_.emplace(surface_);
        count_ = static_cast<double>(targets_.size());
        return absl::OkStatus();
      case v1::EvaluateRequest::kMeshTolerance:
        return ListMesh(limits);
      default:
        return Error(
            kInvalidField,
            "where must be one of parameters, samples, project, curves "
            "or mesh_tolerance on a surface");
    }
  }

  double count() const override { return count_; }

  int NumbersPerSample() const override {
    int numbers = 6 + (projector_ ? 1 : 0) + (triangles_.empty() ? 0 : 3);
    for (int quantity = 1; quantity <= v1::Quantity_MAX; ++quantity)
      numbers += Wants(quantity) ? Numbers(quantity) : 0;
    return numbers;
  }

  absl::Status Fill(int64_t first, int count, v1::Samples& out) const override {
    out.set_shape(shape_.name);
    out.set_dimension(3);
    out.set_surface(true);
    for (int64_t index = first; index < first + count; ++index) {
      RETURN_IF_ERROR(CheckStop(2));
      if (request_.has_samples()) {
        const auto side = static_cast<int64_t>(request_.samples());
        const auto last = static_cast<double>(side - 1);
        const int64_t row = index / side;
        const Vec3 uv = Vec3{static_cast<double>(row % side),
                             static_cast<double>(index % side)} /
                        last;
        if (const auto spot =
                surface_.Locate(sheet_ + static_cast<int>(row / side), uv))
          Add(*spot, uv, out);
      } else if (projector_) {
        const SurfaceFoot foot = projector_->Nearest(targets_[index]);
        Add(foot.spot, surface_.ParametersOf(foot.spot), out);
        out.add_distances(foot.distance);
      } else {
        Add(listed_[index].first, listed_[index].second, out);
      }
    }
    const auto share = [&](int64_t index) {
      return triangles_.empty() ? 0
                                : triangles_.size() * index / listed_.size();
    };
    for (size_t k = share(first); k < share(first + count); ++k)
      out.mutable_triangles()->Add(triangles_[k].begin(), triangles_[k].end());
    return absl::OkStatus();
  }

 private:
  static int Numbers(int quantity) {
    if (quantity == v1::QUANTITY_DERIVATIVES) return 15;
    if (quantity == v1::QUANTITY_CURVATURE) return 4;
    return quantity == v1::QUANTITY_NORMAL ||
                   quantity == v1::QUANTITY_PRINCIPAL_DIRECTION
               ? 3
               : 0;
  }
  bool Wants(int quantity) const { return (wanted_ >> quantity & 1) != 0; }

  absl::Status ListParameters() {
    const Doubles& values = request_.parameters().values();
    if (values.empty() || values.size() % 2 != 0)
      return Error(kInvalidField,
                   "parameters (--at) has {}; a surface needs pairs of u and v",
                   Count(values.size(), "number"));
    for (int i = 0; i < values.size(); i += 2) {
      RETURN_IF_ERROR(CheckStop());
      const Vec3 uv = {values[i], values[i + 1]};
      ASSIGN_OR_RETURN(const Spot spot, surface_.Find(sheet_, uv));
      listed_.emplace_back(spot, uv);
    }
    count_ = static_cast<double>(listed_.size());
    return absl::OkStatus();
  }

  absl::Status ListMesh(const Limits& limits) {
    RETURN_IF_ERROR(CheckPositive(request_.mesh_tolerance(), "mesh_tolerance"));
    ASSIGN_OR_RETURN(
        Mesh mesh,
        MeshSurface(surface_, {.tolerance = request_.mesh_tolerance(),
                               .most_points = limits.points}));
    listed_.resize(mesh.vertices.size());
    for (const Mesh::Node& node : mesh.nodes)
      listed_[node.vertex] = {node.spot, surface_.ParametersOf(node.spot)};
    triangles_ = std::move(mesh.triangles);
    for (std::array<int, 3>& triangle : triangles_) {
      for (int& node : triangle) node = mesh.nodes[node].vertex;
    }
    count_ = static_cast<double>(listed_.size());
    return absl::OkStatus();
  }

  void Add(const Spot& spot, const Vec3& uv, v1::Samples& out) const {
    const SurfaceJet jet = surface_.At(spot);
    out.add_sheets(surface_.faces()[spot.face].sheet);
    Append(uv, 2, out.mutable_parameters());
    Append(jet.point, 3, out.mutable_points());
    if (Wants(v1::QUANTITY_NORMAL))
      Append(NormalAt(surface_, spot), 3, out.mutable_normals());
    if (Wants(v1::QUANTITY_DERIVATIVES)) {
      Append(std::array{jet.du, jet.dv}, 3, out.mutable_first_derivatives());
      Append(std::array{jet.duu, jet.duv, jet.dvv}, 3,
             out.mutable_second_derivatives());
    }
    if (!Wants(v1::QUANTITY_CURVATURE) &&
        !Wants(v1::QUANTITY_PRINCIPAL_DIRECTION))
      return;
    const Curvatures bend = CurvaturesAt(surface_, spot);
    if (Wants(v1::QUANTITY_PRINCIPAL_DIRECTION))
      Append(bend.direction, 3, out.mutable_principal_directions());
    if (!Wants(v1::QUANTITY_CURVATURE)) return;
    out.add_gaussian_curvatures(bend.Gaussian());
    out.add_mean_curvatures(bend.Mean());
    Append(Vec3{bend.greatest, bend.least}, 2,
           out.mutable_principal_curvatures());
  }

  const Shape& shape_;
  const Surface& surface_;
  const v1::EvaluateRequest& request_;
  const std::vector<Vec3>& targets_;
  int sheet_ = ReadIndex(request_.sheet());
  unsigned wanted_ = 0;
  double count_ = 0;
  std::vector<std::pair<Spot, Vec3>> listed_;
  std::vector<std::array<int, 3>> triangles_;
  std::optional<SurfaceProjector> projector_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Sampler>> MakeSurfaceSampler(
    const Shape& shape, const v1::EvaluateRequest& request,
    const std::vector<Vec3>& targets, const Limits& limits) {
  auto sampler = std::make_unique<SurfaceSampler>(shape, request, targets);
  RETURN_IF_ERROR(sampler->Prepare(limits));
  return sampler;
}

}  // namespace batten
