#include "server/verbs/evaluate/surface_sampler.h"

#include <atomic>
#include <utility>

#include "core/base/parallel.h"
#include "core/base/stop.h"
#include "core/measure/surface_projection.h"
#include "core/surface/curvature.h"
#include "core/surface/mesh.h"
#include "core/surface/sheet_grid.h"
#include "server/wire/wire_surfaces.h"

namespace batten::verbs {

using common::Limits;
using document::Shape;
using surface::SurfacePoint;

namespace {

// Marks a sample that is outside its sheet, until it is dropped.
constexpr uint32_t kNoSheet = UINT32_MAX;

struct SurfaceColumns {
  Column parameters, points, normals, distances, first_derivatives,
      second_derivatives, gaussian, mean, principal, directions;
  uint32_t* sheets;

  bool NeedsJets() const {
    return first_derivatives.wanted() || gaussian.wanted() ||
           directions.wanted();
  }

  void DropStrays(google::protobuf::RepeatedField<uint32_t>& list) const {
    std::vector<int> kept;
    for (int slot = 0; slot < list.size(); ++slot) {
      if (sheets[slot] == kNoSheet) continue;
      sheets[kept.size()] = sheets[slot];
      kept.push_back(slot);
    }
    list.Truncate(static_cast<int>(kept.size()));
    for (const Column& column :
         {parameters, points, normals, first_derivatives, second_derivatives,
          gaussian, mean, principal, directions})
      column.Keep(kept);
  }
};

class SurfaceSampler final : public Sampler {
 public:
  SurfaceSampler(const Shape& shape, const v1::EvaluateRequest& request,
                 const std::vector<Vec3>& targets)
      : shape_(shape),
        surface_(*document::AsSurface(shape.geometry)),
        request_(request),
        targets_(targets) {}

  absl::Status Prepare(const Limits& limits) {
    for (const int quantity : request_.quantities()) {
      RETURN_IF_ERROR(
          wire::CheckEnum(quantity != 0 && v1::Quantity_IsValid(quantity),
                          quantity, "quantities"));
      if (Numbers(quantity) == 0)
        return Error(kWrongShapeType,
                     "{} is for curves; a surface has normal, curvature, "
                     "principal direction and derivatives",
                     v1::Quantity_Name(quantity));
      wanted_ |= 1U << quantity;
    }
    RETURN_IF_ERROR(surface_.CheckSheet(sheet_));
    if (request_.has_sheet() &&
        (request_.has_near() || request_.has_mesh_tolerance()))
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
      case v1::EvaluateRequest::kNear:
        projector_.emplace(surface_);
        count_ = static_cast<double>(targets_.size());
        return absl::OkStatus();
      case v1::EvaluateRequest::kMeshTolerance:
        return ListMesh(limits);
      default:
        return Error(kInvalidField,
                     "where must be one of parameters, samples, near, curves "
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
    const SurfaceColumns columns = MakeColumns(count, out);
    const bool grid = request_.has_samples();
    std::atomic<bool> strays = false;
    ForEachPart(count, grid && !columns.NeedsJets() ? 32 * kBlock : kBlock,
                [&](int64_t from, int64_t to) {
                  if (!grid) {
                    FillListed(first, from, to, columns);
                  } else if (!FillGrid(first, from, to, columns)) {
                    strays = true;
                  }
                });
    RETURN_IF_ERROR(CheckStop(count));
    if (strays) columns.DropStrays(*out.mutable_sheets());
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
    const wire::Doubles& values = request_.parameters().values();
    if (values.empty() || values.size() % 2 != 0)
      return Error(kInvalidField,
                   "`parameters` has {}; a surface needs pairs of u and v",
                   Count(values.size(), "number"));
    for (int i = 0; i < values.size(); i += 2) {
      RETURN_IF_ERROR(CheckStop());
      const Vec3 uv = {values[i], values[i + 1]};
      ASSIGN_OR_RETURN(const SurfacePoint spot, surface_.Find(sheet_, uv));
      listed_.emplace_back(spot, uv);
    }
    count_ = static_cast<double>(listed_.size());
    return absl::OkStatus();
  }

  absl::Status ListMesh(const Limits& limits) {
    RETURN_IF_ERROR(
        wire::CheckPositive(request_.mesh_tolerance(), "mesh_tolerance"));
    ASSIGN_OR_RETURN(
        surface::Mesh mesh,
        surface::MeshSurface(surface_, {.tolerance = request_.mesh_tolerance(),
                                        .most_points = limits.points}));
    listed_.resize(mesh.vertices.size());
    for (const surface::Mesh::Node& node : mesh.nodes)
      listed_[node.vertex] = {node.spot, surface_.ParametersOf(node.spot)};
    triangles_ = mesh.ByVertices();
    count_ = static_cast<double>(listed_.size());
    return absl::OkStatus();
  }

  SurfaceColumns MakeColumns(int count, v1::Samples& out) const {
    const bool derivatives = Wants(v1::QUANTITY_DERIVATIVES);
    const bool curvature = Wants(v1::QUANTITY_CURVATURE);
    out.mutable_sheets()->Reserve(count);
    return {Column(true, out.mutable_parameters(), count, 2),
            Column(true, out.mutable_points(), count, 3),
            Column(Wants(v1::QUANTITY_NORMAL), out.mutable_normals(), count, 3),
            Column(request_.has_near(), out.mutable_distances(), count, 1),
            Column(derivatives, out.mutable_first_derivatives(), count, 6),
            Column(derivatives, out.mutable_second_derivatives(), count, 9),
            Column(curvature, out.mutable_gaussian_curvatures(), count, 1),
            Column(curvature, out.mutable_mean_curvatures(), count, 1),
            Column(curvature, out.mutable_principal_curvatures(), count, 2),
            Column(Wants(v1::QUANTITY_PRINCIPAL_DIRECTION),
                   out.mutable_principal_directions(), count, 3),
            out.mutable_sheets()->AddNAlreadyReserved(count)};
  }

  // These two fill slots `from` to `to` of lists that start at sample `first`.
  void FillListed(int64_t first, int64_t from, int64_t to,
                  const SurfaceColumns& out) const {
    for (int64_t slot = from; slot < to && !Stopped(2); ++slot) {
      std::pair<SurfacePoint, Vec3> place;
      if (projector_) {
        const measure::SurfaceFoot foot =
            projector_->Nearest(targets_[first + slot]);
        out.distances.Set(slot, foot.distance);
        place = {foot.spot, surface_.ParametersOf(foot.spot)};
      } else {
        place = listed_[first + slot];
      }
      const auto& [spot, uv] = place;
      out.sheets[slot] = surface_.chart(spot.face).sheet;
      out.parameters.Set(slot, uv);
      out.points.Set(slot, surface_.PointAt(spot));
      if (out.normals.wanted())
        out.normals.Set(slot, surface::NormalAt(surface_, spot));
      SetBending(spot, slot, out);
    }
  }

  // Returns whether every sample was on its sheet.
  bool FillGrid(int64_t first, int64_t from, int64_t to,
                const SurfaceColumns& out) const {
    const auto side = static_cast<int64_t>(request_.samples());
    bool whole = true;
    std::vector<int> faces;
    for (int64_t slot = from; slot < to && !Stopped();
         slot += std::ssize(faces)) {
      const int sheet =
          sheet_ + static_cast<int>((first + slot) / (side * side));
      const int64_t index = (first + slot) % (side * side);
      const surface::SheetGrid grid(surface_, sheet, side);
      faces.resize(std::min(to - slot, side * side - index));
      grid.WriteParameters(
          index, out.parameters.Between(slot, slot + std::ssize(faces)));
      grid.Sample(index, faces, out.points.At(slot), out.normals.At(slot));
      const bool jets = out.NeedsJets();
      for (int64_t at = slot; const int face : faces) {
        const bool off = face == surface::SheetGrid::kOffSheet;
        whole = whole && !off;
        out.sheets[at] = off ? kNoSheet : sheet;
        if (jets && !off) {
          const double* uv = out.parameters.At(at);
          SetBending({face, surface_.chart(face).NearestTo({uv[0], uv[1]})}, at,
                     out);
        }
        ++at;
      }
    }
    return whole;
  }

  void SetBending(const SurfacePoint& spot, int64_t slot,
                  const SurfaceColumns& out) const {
    if (out.first_derivatives.wanted()) {
      const surface::SurfaceJet jet = surface_.At(spot);
      out.first_derivatives.Set(slot, {jet.du, jet.dv});
      out.second_derivatives.Set(slot, {jet.duu, jet.duv, jet.dvv});
    }
    if (!out.gaussian.wanted() && !out.directions.wanted()) return;
    const surface::Curvatures bend = surface::CurvaturesAt(surface_, spot);
    if (out.directions.wanted()) out.directions.Set(slot, bend.direction);
    if (!out.gaussian.wanted()) return;
    out.gaussian.Set(slot, bend.Gaussian());
    out.mean.Set(slot, bend.Mean());
    out.principal.Set(slot, Vec3{bend.greatest, bend.least});
  }

  const Shape& shape_;
  const surface::Surface& surface_;
  const v1::EvaluateRequest& request_;
  const std::vector<Vec3>& targets_;
  int sheet_ = wire::ReadIndex(request_.sheet());
  unsigned wanted_ = 0;
  double count_ = 0;
  std::vector<std::pair<SurfacePoint, Vec3>> listed_;
  std::vector<std::array<int, 3>> triangles_;
  std::optional<measure::SurfaceProjector> projector_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Sampler>> MakeSurfaceSampler(
    const Shape& shape, const v1::EvaluateRequest& request,
    const std::vector<Vec3>& targets, const Limits& limits) {
  auto sampler = std::make_unique<SurfaceSampler>(shape, request, targets);
  RETURN_IF_ERROR(sampler->Prepare(limits));
  return sampler;
}

}  // namespace batten::verbs
