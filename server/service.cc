#include "server/service.h"

#include <chrono>
#include <exception>
#include <new>
#include <thread>

#include "batten/v1/service.grpc.pb.h"
#include "core/base/error.h"
#include "core/base/stop.h"
#include "server/drag_session.h"
#include "server/handlers.h"
#include "server/newest.h"
#include "server/rpc_status.h"

namespace batten {
namespace {

using Context = grpc::ServerContext;

absl::Status WhyStop(const Context& context) {
  if (std::chrono::system_clock::now() > context.deadline())
    return Error(kDeadlineExceeded,
                 "the deadline passed before the work was done");
  if (context.IsCancelled()) return Error(kCancelled, "the call was cancelled");
  return absl::OkStatus();
}

absl::Status Guarded(const Context& context,
                     absl::FunctionRef<absl::Status()> work) {
  const StopScope scope([&] { return WhyStop(context); });
  try {
    const absl::Status status = work();
    return scope.status().ok() ? status : scope.status();
  } catch (const std::bad_alloc&) {
    return Error(kLimitExceeded, "the server ran out of memory");
  } catch (const std::exception& exception) {
    return Error(kSelfCheckFailed, "unexpected failure: {}", exception.what());
  }
}

using DragStream =
    grpc::ServerReaderWriter<v1::DragSessionResponse, v1::DragSessionRequest>;

// Reads on a second thread, so that moves can overtake each other.
absl::Status Follow(const DragSession& session,
                    const v1::DragSessionRequest& first, Context& context,
                    DragStream& stream) {
  Newest<v1::DragSessionRequest> newest;
  const std::jthread reader([&](const std::stop_token& stop) {
    {
      // If the answering ends first, only this frees the read.
      const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
      for (v1::DragSessionRequest request; stream.Read(&request);)
        newest.Put(request);
    }
    newest.Close();
  });
  v1::DragSessionResponse reply;
  session.Answer(first, true, reply);
  while (stream.Write(reply)) {
    const std::optional<v1::DragSessionRequest> request = newest.Take();
    if (!request) return WhyStop(context);
    reply.Clear();
    session.Answer(*request, false, reply);
  }
  return Error(kCancelled, "the client went away");
}

// This is the synchronous API, because computing in a callback handler starves
// health checks.
class GeometryService final : public v1::GeometryService::Service {
 public:
  explicit GeometryService(const ServerOptions& options) : options_(options) {}

  grpc::Status Fit(Context* context, const v1::FitRequest* request,
                   v1::FitResponse* response) override {
    return Unary("Fit", *context, HandleFit, *request, *response);
  }
  grpc::Status Evaluate(Context* context, const v1::EvaluateRequest* request,
                        v1::EvaluateResponse* response) override {
    return Unary("Evaluate", *context, HandleEvaluate, *request, *response);
  }
  grpc::Status Split(Context* context, const v1::SplitRequest* request,
                     v1::SplitResponse* response) override {
    return Unary("Split", *context, HandleSplit, *request, *response);
  }
  grpc::Status Drag(Context* context, const v1::DragRequest* request,
                    v1::DragResponse* response) override {
    return Unary("Drag", *context, HandleDrag, *request, *response);
  }
  grpc::Status Join(Context* context, const v1::JoinRequest* request,
                    v1::JoinResponse* response) override {
    return Unary("Join", *context, HandleJoin, *request, *response);
  }
  grpc::Status Grade(Context* context, const v1::GradeRequest* request,
                     v1::GradeResponse* response) override {
    return Unary("Grade", *context, HandleGrade, *request, *response);
  }
  grpc::Status Offset(Context* context, const v1::OffsetRequest* request,
                      v1::OffsetResponse* response) override {
    return Unary("Offset", *context, HandleOffset, *request, *response);
  }
  grpc::Status Transform(Context* context, const v1::TransformRequest* request,
                         v1::TransformResponse* response) override {
    return Unary("Transform", *context, HandleTransform, *request, *response);
  }
  grpc::Status Inspect(Context* context, const v1::InspectRequest* request,
                       v1::InspectResponse* response) override {
    return Unary("Inspect", *context, HandleInspect, *request, *response);
  }
  grpc::Status Import(Context* context, const v1::ImportRequest* request,
                      v1::ImportResponse* response) override {
    return Unary("Import", *context, HandleImport, *request, *response);
  }
  grpc::Status Export(Context* context, const v1::ExportRequest* request,
                      v1::ExportResponse* response) override {
    return Unary("Export", *context, HandleExport, *request, *response);
  }

  grpc::Status EvaluateStream(
      Context* context, const v1::EvaluateStreamRequest* request,
      grpc::ServerWriter<v1::EvaluateStreamResponse>* writer) override {
    return Call("EvaluateStream", *context, [&] {
      RETURN_IF_ERROR(CheckSize(*request, "request"));
      return HandleEvaluateStream(request->request(), options_.limits,
                                  [&](const v1::EvaluateStreamResponse& part) {
                                    RETURN_IF_ERROR(CheckStop());
                                    return writer->Write(part)
                                               ? absl::OkStatus()
                                               : Error(kCancelled,
                                                       "the client went away");
                                  });
    });
  }

  grpc::Status DragSession(Context* context, DragStream* stream) override {
    return Call("DragSession", *context, [&] {
      v1::DragSessionRequest first;
      if (!stream->Read(&first))
        return Error(
            kInvalidField,
            "the session had no first message, with its document and grip");
      RETURN_IF_ERROR(CheckSize(first, "request"));
      ASSIGN_OR_RETURN(const std::unique_ptr<batten::DragSession> session,
                       batten::DragSession::Start(first, options_.limits));
      return Follow(*session, first, *context, *stream);
    });
  }

 private:
  absl::Status CheckSize(const google::protobuf::Message& message,
                         const char* what) const {
    const size_t bytes = message.ByteSizeLong();
    if (bytes <= options_.limits.message_bytes()) return absl::OkStatus();
    return Error(
        kLimitExceeded,
        "the {} is {:.1f} MiB and the limit is {}; --max-message-mib raises it",
        what, static_cast<double>(bytes) / (1 << 20),
        options_.limits.message_mib);
  }

  grpc::Status Call(const char* method, const Context& context,
                    absl::FunctionRef<absl::Status()> work) const {
    const auto start = std::chrono::steady_clock::now();
    const absl::Status status = Guarded(context, work);
    if (options_.on_call)
      options_.on_call({method, context.peer(), status,
                        std::chrono::steady_clock::now() - start});
    return ToRpcStatus(status);
  }

  template <typename Request, typename Response>
  grpc::Status Unary(const char* method, const Context& context,
                     absl::Status (*handler)(const Request&, const Limits&,
                                             Response&),
                     const Request& request, Response& response) const {
    return Call(method, context, [&] {
      RETURN_IF_ERROR(CheckSize(request, "request"));
      RETURN_IF_ERROR(handler(request, options_.limits, response));
      return CheckSize(response, "reply");
    });
  }

  const ServerOptions& options_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeGeometryService(
    const ServerOptions& options) {
  return std::make_unique<GeometryService>(options);
}

}  // namespace batten
