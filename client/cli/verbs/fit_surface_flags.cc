#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "client/cli/verbs/fit_flags.h"

namespace batten::cli {

namespace {

// Parses counts such as "21x9". Returns none if the text is anything else.
std::vector<uint32_t> CountsIn(const std::string& text) {
  std::vector<uint32_t> counts;
  for (const auto word : absl::StrSplit(text, absl::ByAnyChar("xX,"))) {
    if (!absl::SimpleAtoi(word, &counts.emplace_back())) return {};
  }
  return counts;
}

}  // namespace

void AddPatchFlags(common::Command group, FitFlags* flags) {
  const auto options = [=](std::string_view flag) {
    flags->Allows(flag, {Method::kPatches});
    return flags->request.mutable_patches();
  };
  group.Text("--grid", "ROWSxCOLUMNS",
             "Patches: so many rows along u, each of so many points",
             [=](const std::string& text) {
               const std::vector<uint32_t> counts = CountsIn(text);
               if (counts.size() != 2)
                 return flags->misuse.Update(Error(
                     kInvalidField, "--grid is {}; it must be such as 21x9",
                     Quote(text)));
               options("--grid")->mutable_grid()->set_rows(counts[0]);
               options("--grid")->mutable_grid()->set_columns(counts[1]);
             });
  group.Switch("--offsets", "Patches: the points are a table of offsets",
               [=] { options("--offsets")->mutable_offsets(); });
  group.Switch("--coons", "Patches: between four curves (the default for four)",
               [=] { options("--coons")->mutable_coons(); });
  group.Switch(
      "--loft",
      "Patches: through curves (the default for those that do not meet)",
      [=] { options("--loft")->mutable_loft(); });
  group.Switch("--fill",
               "Patches: between 3 to 12 curves that meet round a hole",
               [=] { options("--fill")->mutable_fill(); });
  group.Exclusive({"--grid", "--offsets", "--coons", "--loft", "--fill"});
  group.Switch("--caps", "Loft: close its ends, to make a solid",
               [=] { options("--caps")->set_caps(true); });
  group.Choice<v1::Interpolation>(
      "--interpolation",
      "Patches: default spline for a grid, shape-preserving for offsets, and "
      "for a loft the first that stays between its sections",
      {{"spline", v1::INTERPOLATION_SPLINE},
       {"shape-preserving", v1::INTERPOLATION_SHAPE_PRESERVING},
       {"ruled", v1::INTERPOLATION_RULED}},
      [=](v1::Interpolation way) {
        options("--interpolation")->set_interpolation(way);
      });
  group.Switch("--extend", "Patches from triangles: extend each over a square",
               [=] { options("--extend")->set_extend(true); });
}

void AddHullFlags(common::Command group, FitFlags* flags) {
  const auto options = [=](std::string_view flag) {
    flags->Allows(flag, {Method::kHull});
    return flags->request.mutable_hull();
  };
  group.Switch("--half", "Hull: only the side of positive y",
               [=] { options("--half")->set_half(true); });
  group.Numbers("--chines", "Z", "Hull: the waterlines that are chines",
                [=](double z) { options("--chines")->add_chines(z); });
  group.Switch("--round-bilge", "Hull: seek no chines but those marked",
               [=] { options("--round-bilge")->set_round_bilge(true); });
  group.Switch("--blunt", "Hull: never carry a stem past the end stations",
               [=] { options("--blunt")->set_blunt(true); });
}

void AddLatticeFlags(common::Command group, FitFlags* flags) {
  const auto options = [=](std::string_view flag) {
    flags->Allows(flag, {Method::kLattice});
    return flags->request.mutable_lattice();
  };
  const auto plane = [=](std::string_view flag) {
    return options(flag)->mutable_plane();
  };
  const auto sphere = [=](std::string_view flag) {
    flags->Allows(flag, {Method::kSphere});
    return flags->request.mutable_sphere()->mutable_sphere();
  };
  group.Choice<v1::LatticeRegion>(
      "--region", "Lattice: its outline",
      {{"parallelogram", v1::LATTICE_REGION_PARALLELOGRAM},
       {"triangle", v1::LATTICE_REGION_TRIANGLE},
       {"hexagon", v1::LATTICE_REGION_HEXAGON}},
      [=](v1::LatticeRegion region) { plane("--region")->set_region(region); });
  group.Text(
      "--cells", "N[xM]", "Lattice: along a side, or along i and j",
      [=](const std::string& text) {
        const std::vector<uint32_t> counts = CountsIn(text);
        if (counts.empty())
          flags->misuse.Update(
              Error(kInvalidField, "--cells is {}; it must be such as 8 or 8x4",
                    Quote(text)));
        plane("--cells")->mutable_cells()->Add(counts.begin(), counts.end());
      });
  // The orders of a curve are negative.
  common::Choices<int> orders = {{"g1", -1}, {"g2", -2}};
  for (int order = 0; order <= 6; ++order)
    orders.emplace_back(fmt::format("c{}", order), order);
  group.Choice(
      "--continuity",
      "Curves: g1 or g2. Lattice: c0 to c6, in all directions or each (default "
      "c2)",
      orders,
      [=](int order) {
        if (order >= 0) return options("--continuity")->add_continuity(order);
        flags->request.set_continuity(order == -1 ? v1::SMOOTHNESS_G1
                                                  : v1::SMOOTHNESS_G2);
      },
      true);
  group.Choice<v1::LatticeFamily>(
      "--family", "Lattice: what its basis is generated from",
      {{"pyramid", v1::LATTICE_FAMILY_PYRAMID},
       {"plateau", v1::LATTICE_FAMILY_PLATEAU},
       {"both-plateaus", v1::LATTICE_FAMILY_BOTH_PLATEAUS}},
      [=](v1::LatticeFamily family) { plane("--family")->set_family(family); });
  group.Indices("--steps", "Lattice: convolutions, for all directions or each",
                [=](unsigned count) { plane("--steps")->add_steps(count); });
  group.Switch("--margin", "Lattice: a quartic with no edge conditions",
               [=] { plane("--margin")->set_margin(true); });
  group.Number(
      "--fairing", "WEIGHT", "Lattice: of bending against errors",
      [=](double weight) { options("--fairing")->set_fairing(weight); });
  group.Choice<v1::Polyhedron>(
      "--solid", "Sphere: default the icosahedron",
      {{"tetrahedron", v1::POLYHEDRON_TETRAHEDRON},
       {"octahedron", v1::POLYHEDRON_OCTAHEDRON},
       {"icosahedron", v1::POLYHEDRON_ICOSAHEDRON}},
      [=](v1::Polyhedron solid) { sphere("--solid")->set_solid(solid); });
  group.Switch("--faceted", "Sphere: flat faces",
               [=] { sphere("--faceted")->set_faceted(true); });
}

void AddSubdivisionFlags(common::Command group, FitFlags* flags) {
  const auto options = [=](std::string_view flag) {
    flags->Allows(flag, {Method::kSubdivision});
    return flags->request.mutable_subdivision();
  };
  group.Integer("--control-points", "N",
                "Subdivision: use this many, in place of --tolerance", 3,
                10'000'000, [=](size_t count) {
                  options("--control-points")->set_control_points(count);
                });
  group.Number("--crease-angle", "DEGREES",
               "Subdivision: edges that bend this much stay sharp (default 35, "
               "or none with --guides)",
               [=](double degrees) {
                 options("--crease-angle")->set_crease_angle(degrees * kDegree);
               });
}

}  // namespace batten::cli
