#include <algorithm>
#include <utility>
#include <vector>

#include "batten/v1/evaluate.pb.h"
#include "server/verbs/evaluate/curve_sampler.h"
#include "server/verbs/evaluate/mesh_sampler.h"
#include "server/verbs/evaluate/surface_sampler.h"
#include "server/verbs/handlers.h"
#include "server/wire/wire_document.h"

namespace batten::verbs {

using common::Limits;

namespace {

// Parts of this many numbers stay well under any client's message limit.
constexpr int kNumbersPerPart = 64 * 1024;

// A checked request, and everything that its samplers refer to.
struct Job {
  document::Document document;
  std::vector<Vec3> targets;
  std::vector<std::unique_ptr<Sampler>> samplers;
  double samples = 0;
  double bytes = 0;

  // Puts all but the samples in `response`.
  absl::Status Prepare(const v1::EvaluateRequest& request, const Limits& limits,
                       v1::EvaluateResponse& response) {
    ASSIGN_OR_RETURN(document, wire::FromWire(request.document(), limits));
    response.set_unit(wire::ToWire(document.unit));
    ASSIGN_OR_RETURN(std::vector<document::Shape*> shapes,
                     wire::Select(document, request.shapes()));
    const bool surfaces = request.has_curves() ||
                          request.has_mesh_tolerance() || request.has_sheet() ||
                          std::ranges::any_of(shapes, document::IsSurfaceOrMesh,
                                              &document::Shape::geometry);
    ASSIGN_OR_RETURN(
        shapes, surfaces
                    ? wire::SelectKinds(
                          document, request.shapes(), document::IsSurfaceOrMesh,
                          "this needs a surface", response.mutable_warnings())
                    : wire::SelectCurves(document, request.shapes(),
                                         response.mutable_warnings()));
    if (request.has_curves())
      return AddSurfaceCurves(shapes, document.unit, request, limits, response);
    ASSIGN_OR_RETURN(targets, wire::ReadPoints(request.near(), "near"));
    for (const document::Shape* shape : shapes) {
      absl::StatusOr<std::unique_ptr<Sampler>> made =
          document::AsMesh(shape->geometry) != nullptr
              ? MakeMeshSampler(*shape, request, targets)
          : surfaces ? MakeSurfaceSampler(*shape, request, targets, limits)
                     : CurveSampler::Create(*shape, request, targets);
      RETURN_IF_ERROR(Within(document::Describe(*shape), made.status()));
      const Sampler& sampler = *samplers.emplace_back(*std::move(made));
      samples += sampler.count();
      bytes += sampler.count() * sampler.NumbersPerSample() * sizeof(double);
    }
    return absl::OkStatus();
  }
};

}  // namespace

absl::Status HandleEvaluate(const v1::EvaluateRequest& request,
                            const Limits& limits,
                            v1::EvaluateResponse& response) {
  Job job;
  RETURN_IF_ERROR(job.Prepare(request, limits, response));
  if (job.samples > static_cast<double>(limits.samples)) {
    return Error(kLimitExceeded,
                 "the reply would have {:.10g} samples and the limit is {}; "
                 "use EvaluateStream, or raise --max-samples",
                 job.samples, limits.samples);
  }
  if (job.bytes > static_cast<double>(limits.message_bytes())) {
    return Error(kLimitExceeded,
                 "the reply would pass the limit of {} MiB; use "
                 "EvaluateStream, or raise --max-message-mib",
                 limits.message_mib);
  }
  for (const std::unique_ptr<Sampler>& sampler : job.samplers)
    RETURN_IF_ERROR(sampler->Fill(0, static_cast<int>(sampler->count()),
                                  *response.add_samples()));
  return absl::OkStatus();
}

absl::Status HandleEvaluateStream(
    const v1::EvaluateRequest& request, const Limits& limits,
    absl::FunctionRef<absl::Status(const v1::EvaluateStreamResponse&)> send) {
  if (request.has_curves())
    return Error(kInvalidField, "curves come as a document, from Evaluate");
  Job job;
  v1::EvaluateResponse head;
  RETURN_IF_ERROR(job.Prepare(request, limits, head));
  if (job.samples > static_cast<double>(limits.stream_samples)) {
    return Error(kLimitExceeded,
                 "that is {:.10g} samples and the limit is {}; ask for fewer, "
                 "or raise --max-stream-samples",
                 job.samples, limits.stream_samples);
  }
  v1::EvaluateStreamResponse part;
  *part.mutable_warnings() = head.warnings();
  part.set_unit(head.unit());
  for (const std::unique_ptr<Sampler>& sampler : job.samplers) {
    const auto count = static_cast<int64_t>(sampler->count());
    const int64_t stride = kNumbersPerPart / sampler->NumbersPerSample() /
                           Sampler::kBlock * Sampler::kBlock;
    for (int64_t first = 0; first == 0 || first < count; first += stride) {
      RETURN_IF_ERROR(sampler->Fill(
          first, static_cast<int>(std::min(stride, count - first)),
          *part.mutable_samples()));
      part.set_continues(first > 0);
      RETURN_IF_ERROR(send(part));
      part.mutable_samples()->Clear();
      part.clear_warnings();
    }
  }
  return absl::OkStatus();
}

}  // namespace batten::verbs
