#include <algorithm>
#include <utility>
#include <vector>

#include "batten/v1/evaluate.pb.h"
#include "server/curve_sampler.h"
#include "server/handlers.h"
#include "server/wire_document.h"

namespace batten {
namespace {

// Parts of this many numbers stay well under any client's message limit.
constexpr int kNumbersPerPart = 64 * 1024;

// A checked request, and everything that its samplers refer to.
struct Job {
  Document document;
  std::vector<Vec3> targets;
  std::vector<CurveSampler> samplers;
  double samples = 0;
  double bytes = 0;

  absl::Status Prepare(const v1::EvaluateRequest& request, const Limits& limits,
                       Strings* warnings) {
    ASSIGN_OR_RETURN(document, FromWire(request.document(), limits));
    ASSIGN_OR_RETURN(const std::vector<Shape*> shapes,
                     SelectCurves(document, request.shapes(), warnings));
    ASSIGN_OR_RETURN(targets, ReadPoints(request.project(), "project"));
    for (const Shape* shape : shapes) {
      absl::StatusOr<CurveSampler> sampler =
          CurveSampler::Create(*shape, request, targets);
      RETURN_IF_ERROR(Within(Describe(*shape), sampler.status()));
      samples += sampler->count();
      bytes += sampler->count() * sampler->NumbersPerSample() * sizeof(double);
      samplers.push_back(*std::move(sampler));
    }
    return absl::OkStatus();
  }
};

}  // namespace

absl::Status HandleEvaluate(const v1::EvaluateRequest& request,
                            const Limits& limits,
                            v1::EvaluateResponse& response) {
  Job job;
  RETURN_IF_ERROR(job.Prepare(request, limits, response.mutable_warnings()));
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
  for (const CurveSampler& sampler : job.samplers)
    RETURN_IF_ERROR(sampler.Fill(0, static_cast<int>(sampler.count()),
                                 *response.add_samples()));
  return absl::OkStatus();
}

absl::Status HandleEvaluateStream(
    const v1::EvaluateRequest& request, const Limits& limits,
    absl::FunctionRef<absl::Status(const v1::EvaluateStreamResponse&)> send) {
  Job job;
  v1::EvaluateStreamResponse part;
  RETURN_IF_ERROR(job.Prepare(request, limits, part.mutable_warnings()));
  if (job.samples > static_cast<double>(limits.stream_samples)) {
    return Error(kLimitExceeded,
                 "that is {:.10g} samples and the limit is {}; ask for fewer, "
                 "or raise --max-stream-samples",
                 job.samples, limits.stream_samples);
  }
  for (const CurveSampler& sampler : job.samplers) {
    const auto count = static_cast<int64_t>(sampler.count());
    const int64_t stride = kNumbersPerPart / sampler.NumbersPerSample() /
                           CurveSampler::kBlock * CurveSampler::kBlock;
    for (int64_t first = 0; first == 0 || first < count; first += stride) {
      RETURN_IF_ERROR(
          sampler.Fill(first, static_cast<int>(std::min(stride, count - first)),
                       *part.mutable_samples()));
      part.set_continues(first > 0);
      RETURN_IF_ERROR(send(part));
      part.mutable_samples()->Clear();
      part.clear_warnings();
    }
  }
  return absl::OkStatus();
}

}  // namespace batten
