#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "batten/v1/fit.pb.h"
#include "client/cli/verbs/edit_flags.h"
#include "client/cli/verbs/fit_flags.h"
#include "client/cli/verbs/verbs.h"

namespace batten::cli {
namespace {

void AddKnotFlags(common::Command verb, v1::FitRequest* request) {
  verb.Switch("--closed",
              "Make a loop, even if the last point is not the first",
              [=] { request->set_closure(v1::CLOSURE_CLOSED); });
  verb.Switch("--open", "Leave the ends apart, even if they meet",
              [=] { request->set_closure(v1::CLOSURE_OPEN); });
  verb.Exclusive({"--closed", "--open"});
  verb.Vector("--start-tangent", "Direction at the start",
              [=](const std::vector<double>& v) {
                Assign(v, request->mutable_start_tangent());
              });
  verb.Vector("--end-tangent", "Direction at the end",
              [=](const std::vector<double>& v) {
                Assign(v, request->mutable_end_tangent());
              });
  verb.Indices("--corners", "Knots to make corners, counted from 0",
               [=](unsigned knot) { request->add_corners(knot); });
}

void AddNearFlags(common::Command group, FitFlags* flags) {
  group.Switch("--approximate",
               "Fair, aesthetic: pass within --tolerance, on few joints",
               [=] { flags->request.set_approximate(true); });
  group.Switch("--fairest",
               "Fair, B-spline, aesthetic: use --tolerance for the fewest "
               "curvature extrema",
               [=] { flags->request.set_fairest(true); });
}

void AddFairFlags(common::Command group, FitFlags* flags) {
  group.Number(
      "--alpha", "A",
      "Fair: 0.5 to 1 (default 2/3). Aesthetic: any (default -1)",
      [=](double alpha) {
        if (!flags->Allows("--alpha", {Method::kFair, Method::kAesthetic}))
          return;
        flags->Is(Method::kFair)
            ? flags->request.mutable_fair()->set_alpha(alpha)
            : flags->request.mutable_aesthetic()->set_alpha(alpha);
      });
  group.Choice<v1::SignRule>(
      "--sign-rule", "Fair: Manning's sign rule",
      {{"positive", v1::SIGN_RULE_POSITIVE},
       {"least-change", v1::SIGN_RULE_LEAST_CHANGE}},
      [=](v1::SignRule rule) {
        if (flags->Allows("--sign-rule", {Method::kFair}))
          flags->request.mutable_fair()->set_sign_rule(rule);
      });
}

void AddBSplineFlags(common::Command group, FitFlags* flags) {
  const auto options = [=](std::string_view flag) {
    flags->Allows(flag, {Method::kBspline});
    return flags->request.mutable_bspline();
  };
  group.Switch(
      "--guides", "The points are control points, or guide the curve", [=] {
        if (flags->Is(Method::kSubdivision))
          return flags->request.mutable_subdivision()->set_guides(true);
        if (flags->SetPointRole(v1::POINT_ROLE_CONTROL_POINTS) ||
            !flags->Allows("--guides", {Method::kBspline, Method::kAesthetic,
                                        Method::kLattice, Method::kSphere,
                                        Method::kSubdivision}))
          return;
        flags->Is(Method::kBspline)
            ? flags->request.mutable_bspline()->set_guides(true)
            : flags->request.mutable_aesthetic()->set_guides(true);
      });
  group.Integer("--degree", "N",
                "B-spline: 1 to 11 (default 3). Triangles: up to 10", 1, 11,
                [=](size_t degree) {
                  flags->Is(Method::kTriangles)
                      ? flags->request.mutable_triangles()->set_degree(degree)
                      : options("--degree")->set_degree(degree);
                });
  group.Numbers(
      "--weights", "W", "B-spline: one for each guide point",
      [=](double weight) { options("--weights")->add_weights(weight); });
  group.Switch("--clamped", "B-spline: reach the first and last guide points",
               [=] { options("--clamped")->set_clamped(true); });
  group.Number(
      "--smoothing", "LENGTH", "B-spline: damp wiggles under 6 times this long",
      [=](double length) { options("--smoothing")->set_smoothing(length); });
}

void AddAestheticFlags(common::Command group, FitFlags* flags) {
  const auto options = [=](std::string_view flag) {
    flags->Allows(flag, {Method::kAesthetic});
    return flags->request.mutable_aesthetic();
  };
  group.Switch("--through",
               "Aesthetic: pass through even three points. Lattice, sphere: "
               "through one at each mode centre",
               [=] {
                 if (!flags->SetPointRole(v1::POINT_ROLE_MODE_CENTRES))
                   options("--through")->set_guides(false);
               });
  group.Exclusive({"--through", "--guides"});
  group.Switch("--nearest",
               "Aesthetic: if there is no solution, give the nearest",
               [=] { options("--nearest")->set_nearest(true); });
  group.Switch("--whole", "Aesthetic: the whole curve for alpha, with no INPUT",
               [=] { options("--whole")->mutable_whole(); });
  group.Number("--whole-from", "DEGREES", "Where the whole curve starts",
               [=](double d) {
                 options("--whole-from")
                     ->mutable_whole()
                     ->set_start_direction(d * kDegree);
               });
  group.Number(
      "--whole-to", "DEGREES", "Where the whole curve ends", [=](double d) {
        options("--whole-to")->mutable_whole()->set_end_direction(d * kDegree);
      });
}

void AddArcFlags(common::Command group, FitFlags* flags) {
  const auto options = [=](std::string_view flag) {
    flags->Allows(flag, {Method::kArcs});
    return flags->request.mutable_arcs();
  };
  group.Switch("--smooth", "Arcs: tangent-continuous, except at true corners",
               [=] { options("--smooth")->set_smooth(true); });
  group.Number("--corner-angle", "DEGREES",
               "Arcs: points that turn this much are corners (default 80)",
               [=](double d) {
                 options("--corner-angle")->set_corner_angle(d * kDegree);
               });
  group.Choice<v1::Junction>(
      "--junction", "Biarcs: where the two meet",
      {{"incentre", v1::JUNCTION_INCENTRE},
       {"shippey", v1::JUNCTION_SHIPPEY},
       {"bolton", v1::JUNCTION_BOLTON}},
      [=](v1::Junction junction) {
        if (flags->Allows("--junction", {Method::kBiarcs}))
          flags->request.mutable_biarcs()->set_junction(junction);
      });
}

absl::Status RunFit(Session& session, FitFlags& flags) {
  RETURN_IF_ERROR(flags.misuse);
  const bool is_scan = flags.Is(Method::kSubdivision);
  session.ShareTolerance(flags.request, /*leaves_room=*/false);
  if (is_scan) session.import_request().set_faces(true);
  // A scan's fit uses all of the tolerance that it is given, and only JSON
  // holds the result exactly.
  constexpr double kShareOfFit = 0.85;
  if (is_scan && flags.request.has_tolerance() &&
      std::ranges::any_of(session.destinations(), [](const Destination& to) {
        return to.format != "json";
      }))
    flags.request.set_tolerance(kShareOfFit * flags.request.tolerance());
  // So does a hull's, though STEP and IGES hold that exactly too.
  if (flags.Is(Method::kHull) && flags.request.has_tolerance() &&
      session.WritesMesh())
    flags.request.set_tolerance(kShareOfFit * flags.request.tolerance());
  // Given the G-code options, the arc fit leaves exactly the room that rounding
  // needs.
  if (flags.Is(Method::kArcs) && session.Writes("gcode"))
    *flags.request.mutable_arcs()->mutable_gcode() =
        session.export_request().gcode();
  if (flags.request.aesthetic().has_whole()) session.AllowNoInput();
  RETURN_IF_ERROR(session.Load(flags.request));
  if (is_scan) session.ColourAgainst(flags.request.document());
  ASSIGN_OR_RETURN(v1::FitResponse response,
                   session.Call<v1::FitResponse>(flags.request));
  if (!flags.request.arcs().has_gcode()) session.Spend(response.reports());
  const v1::WeldReport& weld = response.weld();
  const v1::Unit unit = response.document().unit();
  const std::string summary =
      response.has_weld()
          ? fmt::format("welded {} into {}, deviation {:.3g} {}",
                        Count(weld.moves_before(), "level move"),
                        weld.moves_after(), weld.deviation().distance(),
                        UnitSymbol(unit))
          : DescribeEdit("fitted", response.reports(), unit);
  return session.Export(std::move(*response.mutable_document()), summary);
}

}  // namespace

void AddFit(common::Command root, Session& session) {
  common::Command verb = root.Verb(
      "fit", "Fit curves and surfaces to points, or to other curves",
      "  batten fit insole.csv --closed --comb -o insole.svg\n"
      "  batten fit points.csv --start-tangent 1,0 --end-tangent 0,1\n"
      "  batten fit traced.csv --closed --approximate --tolerance 0.1\n"
      "  batten fit scan.csv --method bspline --tolerance 0.05\n"
      "  batten fit three.csv --method aesthetic --alpha -1\n"
      "  batten fit insole.json --method arcs --smooth --tolerance 0.01 -o "
      "insole.nc\n"
      "  batten fit offsets.csv --method hull --units m -o hull.step\n"
      "  batten fit scan.csv --method lattice --tolerance 0.1\n"
      "  batten fit foot.obj --method subdivision --tolerance 0.5 -o "
      "foot.json");
  const auto flags = std::make_shared<FitFlags>();
  verb.Choice("--method", "The kind of shape (default fair)", Methods(),
              [=](Method method) { flags->Choose(method); });
  AddKnotFlags(verb, &flags->request);
  for (const auto add : {AddNearFlags, AddFairFlags, AddBSplineFlags,
                         AddAestheticFlags, AddArcFlags, AddPatchFlags,
                         AddHullFlags, AddLatticeFlags, AddSubdivisionFlags})
    add(verb.Group("Methods"), flags.get());
  session.AddDocumentFlags(verb);
  session.OnRun(verb, [&session, flags] { return RunFit(session, *flags); });
}

}  // namespace batten::cli
