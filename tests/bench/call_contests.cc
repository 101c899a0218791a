// Whole calls over loopback, to servers in other processes.
#include <fmt/format.h>
#include <grpcpp/grpcpp.h>

#include "server/wire/wire_mesh.h"
#include "tests/bench/child.h"
#include "tests/bench/contest.h"
#include "tests/bench/workloads.h"
#include "tests/support/cages.h"
#include "tests/support/expect.h"
#include "tests/support/extremes.h"

namespace batten {
namespace {

struct Caller {
  explicit Caller(std::shared_ptr<Loopback> given)
      : server(std::move(given)), stub(server->Connect()) {}

  std::shared_ptr<Loopback> server;
  Stub stub;
};

template <typename Request, typename Response>
void AddCall(Contest contest,
             grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                          Response*),
             const Request& request,
             const std::array<std::shared_ptr<Caller>, 2>& sides,
             Contests& contests) {
  // The client keeps its reply's memory, so that its share is the least.
  const auto response = std::make_shared<Response>();
  const auto call_to = [&](const std::shared_ptr<Caller>& caller) {
    return [=] {
      grpc::ClientContext context;
      MustSucceed((caller->stub.*method)(&context, request, response.get()));
    };
  };
  contest.ours = call_to(sides[0]);
  contest.theirs = call_to(sides[1]);
  contest.by_median = true;
  contest.theirs();
  const std::string expected = response->SerializeAsString();
  contest.ours();
  contest.difference = Agreed(
      contest.work, response->SerializeAsString() == expected ? 0 : 1, 0);
  contests.push_back(contest);
}

// Returns the first message of a session that holds the middle of a sheet.
v1::DragSessionRequest HoldingPatches(int rows, int columns) {
  v1::DragSessionRequest first;
  *first.mutable_document() =
      Answer(GridFit(rows + 1, columns + 1)).fit().document();
  for (const double parameter : {0.503, 0.504})
    first.mutable_grip()->mutable_parameters()->add_values(parameter);
  return first;
}

// Returns the same for a subdivision surface, with a reach of seven cells.
v1::DragSessionRequest HoldingCage(int cells) {
  v1::DragSessionRequest first;
  wire::ToWire(
      Must(subdivision::SubdivisionSurface::Create(WavySheet(cells))),
      first.mutable_document()->add_shapes()->mutable_subdivision_surface());
  for (const double coordinate : {7.3, 7.4, 0.0})
    first.mutable_grip()->mutable_near()->add_values(coordinate);
  first.mutable_grip()->set_reach(7);
  return first;
}

// Returns the same for a point of the insole, as a fair curve or as clothoids.
v1::DragSessionRequest HoldingInsole(bool clothoids, bool refit) {
  auto fit = InsoleFit();
  if (clothoids) {
    fit.mutable_fit()->mutable_aesthetic();
    fit.mutable_fit()->set_continuity(v1::SMOOTHNESS_G2);
  }
  v1::DragSessionRequest first;
  *first.mutable_document() = Answer(fit).fit().document();
  for (const double coordinate : {145, -41})
    first.mutable_grip()->mutable_near()->add_values(coordinate);
  first.mutable_grip()->set_refit(refit);
  return first;
}

// A pointer that holds a shape, and moves it along one axis.
class Pointer {
 public:
  Pointer(std::shared_ptr<Caller> caller, const v1::DragSessionRequest& first,
          int axis, double by)
      : caller_(std::move(caller)),
        stream_(caller_->stub.DragSession(&context_)),
        axis_(axis),
        by_(by) {
    Exchange(first);
    for (int i = 0; i <= axis; ++i)
      move_.mutable_move()->mutable_by()->add_values(i == axis ? by : 0);
  }

  ~Pointer() { context_.TryCancel(); }

  // How far the held point is from where it was sent.
  double Step() {
    Exchange(move_);
    const v1::Change& change = reply_.change();
    return std::abs(change.end_point(axis_) - change.start_point(axis_) - by_);
  }

 private:
  void Exchange(const v1::DragSessionRequest& request) {
    if (!stream_->Write(request) || !stream_->Read(&reply_) ||
        (reply_.faces().empty() && !reply_.has_replacement()))
      throw std::runtime_error("a drag failed: " + reply_.error().message());
  }

  std::shared_ptr<Caller> caller_;
  grpc::ClientContext context_;
  std::unique_ptr<
      grpc::ClientReaderWriter<v1::DragSessionRequest, v1::DragSessionResponse>>
      stream_;
  int axis_;
  double by_;
  v1::DragSessionRequest move_;
  v1::DragSessionResponse reply_;
};

}  // namespace

void AddCallContests(Contests& contests) {
  const std::array sides = {
      std::make_shared<Caller>(std::make_shared<Loopback>(
          std::vector<std::string>{"batten-server", "--listen", "127.0.0.1:0",
                                   "--threads", "1", "--idle-timeout", "0"})),
      std::make_shared<Caller>(std::make_shared<Loopback>(
          std::vector<std::string>{"batten-bench", "ready-made"}))};
  AddCall({"`Fit` of 22 knots over loopback",
           "An RPC with its reply ready-made", Target::AtMost(1.5)},
          &Stub::Fit, InsoleFit().fit(), sides, contests);
  v1::EvaluateRequest million;
  *million.mutable_document() = Answer(InsoleFit()).fit().document();
  million.set_samples(1'000'000);
  AddCall({"`Evaluate` of a million points over loopback",
           "An RPC with its reply ready-made", Target::AtMost(1.5)},
          &Stub::Evaluate, million, sides, contests);
  const auto large =
      std::make_shared<Pointer>(sides[0], HoldingPatches(100, 100), 2, 0.5);
  const auto small =
      std::make_shared<Pointer>(sides[0], HoldingPatches(5, 2), 2, 0.5);
  contests.push_back(
      {"A `DragSession` step on 10,000 patches", "The same on 10 patches",
       Target::AtMost(2),
       Agreed("dragged points", MaxOrNan(large->Step(), small->Step()), 1e-12),
       [large] { large->Step(); }, [small] { small->Step(); }, 1, true});
  const auto wide =
      std::make_shared<Pointer>(sides[0], HoldingCage(150), 2, 0.5);
  const auto narrow =
      std::make_shared<Pointer>(sides[0], HoldingCage(15), 2, 0.5);
  contests.push_back(
      {"A `DragSession` step on a subdivision surface of 45,000 faces",
       "The same on 450 faces", Target::AtMost(2),
       Agreed("dragged points", MaxOrNan(wide->Step(), narrow->Step()), 1e-12),
       [wide] { wide->Step(); }, [narrow] { narrow->Step(); }, 1, true});
  const auto plain =
      std::make_shared<Pointer>(sides[0], HoldingInsole(false, false), 1, -4);
  for (const bool clothoids : {false, true}) {
    const auto refit = std::make_shared<Pointer>(
        sides[0], HoldingInsole(clothoids, true), 1, -4);
    contests.push_back(
        {fmt::format("A `DragSession` step that refits the insole's {}",
                     clothoids ? "clothoids" : "fair curve"),
         "A step on the fair curve with no refit", Target::AtMost(4),
         Agreed("dragged points", MaxOrNan(refit->Step(), plain->Step()),
                1e-12),
         [refit] { refit->Step(); }, [plain] { plain->Step(); }, 1, true});
  }
}

}  // namespace batten
