#include "server/service.h"

#include <thread>

#include "batten/v1/service.grpc.pb.h"
#include "core/base/error.h"
#include "server/call.h"
#include "server/drag_session.h"
#include "server/error_details.h"
#include "server/handlers.h"
#include "server/newest.h"
#include "server/sample_bytes.h"

namespace batten {
namespace {

using Context = grpc::ServerContext;
using DragStream =
    grpc::ServerReaderWriter<v1::DragSessionResponse, v1::DragSessionRequest>;
using BatchStream =
    grpc::ServerReaderWriter<v1::BatchResponse, v1::BatchRequest>;

using EvaluateExchange =
    grpc::ServerUnaryStreamer<v1::EvaluateRequest, grpc::ByteBuffer>;

template <typename Request, typename Response>
using Handler = absl::Status (*)(const Request&, const Limits&, Response&);

template <typename Request, typename Response>
absl::Status Answer(ServerCall& call, Handler<Request, Response> handler,
                    const Request& request, Response& response) {
  RETURN_IF_ERROR(call.Accept(request));
  RETURN_IF_ERROR(
      call.Compute([&] { return handler(request, call.limits(), response); }));
  return call.CheckReply(response);
}

// Reads on a second thread, so that moves can overtake each other.
absl::Status Follow(ServerCall& call, const DragSession& session,
                    v1::DragSessionRequest first, Context& context,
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
  std::optional<v1::DragSessionRequest> request = std::move(first);
  for (bool is_first = true; request; is_first = false) {
    v1::DragSessionResponse reply;
    RETURN_IF_ERROR(call.Compute([&] {
      session.Answer(*request, is_first, reply);
      return absl::OkStatus();
    }));
    RETURN_IF_ERROR(call.Send([&] { return stream.Write(reply); }));
    RETURN_IF_ERROR(call.AwaitClient([&] {
                          request = newest.Take();
                          return true;
                        })
                        .status());
  }
  return call.WhyStop();
}

absl::Status ServeSession(ServerCall& call, Context& context,
                          DragStream& stream) {
  RETURN_IF_ERROR(call.OpenStream());
  v1::DragSessionRequest first;
  ASSIGN_OR_RETURN(const bool started,
                   call.AwaitClient([&] { return stream.Read(&first); }));
  if (!started)
    return Error(
        kInvalidField,
        "the session had no first message, with its document and grip");
  RETURN_IF_ERROR(call.Accept(first));
  std::unique_ptr<DragSession> session;
  RETURN_IF_ERROR(call.Compute([&]() -> absl::Status {
    ASSIGN_OR_RETURN(session, DragSession::Start(first, call.limits()));
    return absl::OkStatus();
  }));
  return Follow(call, *session, std::move(first), context, stream);
}

// Holds one request at a time, so a client that runs ahead waits on flow
// control.
absl::Status ServeBatch(ServerCall& call, BatchStream& stream) {
  RETURN_IF_ERROR(call.OpenStream());
  for (;;) {
    v1::BatchRequest request;
    ASSIGN_OR_RETURN(const bool more,
                     call.AwaitClient([&] { return stream.Read(&request); }));
    RETURN_IF_ERROR(call.WhyStop());
    if (!more) return absl::OkStatus();
    v1::BatchResponse response;
    if (const absl::Status status =
            Answer(call, HandleBatch, request, response);
        !status.ok())
      *response.mutable_error() = ErrorDetails(status);
    response.set_sequence(request.sequence());
    RETURN_IF_ERROR(call.WhyStop());
    RETURN_IF_ERROR(call.Send([&] { return stream.Write(response); }));
    call.Release();
  }
}

// This is the synchronous API, because computing in a callback handler starves
// health checks.
class GeometryService final : public v1::GeometryService::Service {
 public:
  explicit GeometryService(Gatehouse& gatehouse) : gatehouse_(gatehouse) {
    // Only this kind of handler may reply with bytes of its own.
    constexpr int kEvaluate = 1;  // Its place in service.proto.
    MarkMethodStreamed(
        kEvaluate, new grpc::internal::StreamedUnaryHandler<v1::EvaluateRequest,
                                                            grpc::ByteBuffer>(
                       [this](Context* context, EvaluateExchange* exchange) {
                         return EvaluateToBytes(*context, *exchange);
                       }));
  }

  grpc::Status Fit(Context* context, const v1::FitRequest* request,
                   v1::FitResponse* response) override {
    return Unary("Fit", *context, HandleFit, *request, *response);
  }
  grpc::Status Split(Context* context, const v1::SplitRequest* request,
                     v1::SplitResponse* response) override {
    return Unary("Split", *context, HandleSplit, *request, *response);
  }
  grpc::Status Drag(Context* context, const v1::DragRequest* request,
                    v1::DragResponse* response) override {
    return Unary("Drag", *context, HandleDrag, *request, *response);
  }
  grpc::Status Grade(Context* context, const v1::GradeRequest* request,
                     v1::GradeResponse* response) override {
    return Unary("Grade", *context, HandleGrade, *request, *response);
  }
  grpc::Status Join(Context* context, const v1::JoinRequest* request,
                    v1::JoinResponse* response) override {
    return Unary("Join", *context, HandleJoin, *request, *response);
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
  grpc::Status Check(Context* context, const v1::CheckRequest* request,
                     v1::CheckResponse* response) override {
    return Unary("Check", *context, HandleCheck, *request, *response);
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
    return ServerCall::Run(
        "EvaluateStream", *context, gatehouse_, [&](ServerCall& call) {
          RETURN_IF_ERROR(call.OpenStream());
          RETURN_IF_ERROR(call.Accept(*request));
          return call.Compute([&] {
            return HandleEvaluateStream(
                request->request(), call.limits(),
                [&](const v1::EvaluateStreamResponse& part) {
                  return call.Send([&] { return writer->Write(part); });
                });
          });
        });
  }

  grpc::Status DragSession(Context* context, DragStream* stream) override {
    return ServerCall::Run("DragSession", *context, gatehouse_,
                           [&](ServerCall& call) {
                             return ServeSession(call, *context, *stream);
                           });
  }

  grpc::Status Batch(Context* context, BatchStream* stream) override {
    return ServerCall::Run(
        "Batch", *context, gatehouse_,
        [&](ServerCall& call) { return ServeBatch(call, *stream); });
  }

 private:
  template <typename Request, typename Response>
  grpc::Status Unary(const char* method, Context& context,
                     Handler<Request, Response> handler, const Request& request,
                     Response& response) const {
    return ServerCall::Run(method, context, gatehouse_, [&](ServerCall& call) {
      return Answer(call, handler, request, response);
    });
  }

  grpc::Status EvaluateToBytes(Context& context,
                               EvaluateExchange& exchange) const {
    v1::EvaluateRequest request;
    if (!exchange.Read(&request))
      return {grpc::StatusCode::INTERNAL, "the request could not be read"};
    v1::EvaluateResponse response;
    grpc::Status status =
        Unary("Evaluate", context, HandleEvaluate, request, response);
    if (status.ok()) exchange.WriteLast(BytesOf(std::move(response)), {});
    return status;
  }

  Gatehouse& gatehouse_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeGeometryService(Gatehouse& gatehouse) {
  return std::make_unique<GeometryService>(gatehouse);
}

}  // namespace batten
