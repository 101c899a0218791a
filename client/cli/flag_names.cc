#include "client/cli/flag_names.h"

#include <array>

#include "core/base/error.h"
#include "core/text/field_names.h"

namespace batten::cli {
namespace {

constexpr auto kFlags = std::to_array<text::FieldName>({
    {"aesthetic.nearest", "--nearest"},
    {"against", "--against"},
    {"allowances", "--allowances"},
    {"approximate", "--approximate"},
    {"arcs", "--method arcs"},
    {"base", "--base"},
    {"bridge", "--bridge"},
    {"cage", "--cage"},
    {"closed", "--closed"},
    {"columns", "--columns"},
    {"continuity", "--continuity"},
    {"cut", "--cut"},
    {"decimal_mark", "--decimal-mark"},
    {"depth", "--depth"},
    {"drill", "--drill"},
    {"dxf_dialect", "--input-dxf-dialect"},
    {"ease", "--ease"},
    {"encoding", "--encoding"},
    {"engrave", "--engrave"},
    {"extract_rules", "--extract-rules"},
    {"faces", "--faces"},
    {"fairest", "--fairest"},
    {"gap", "--gap"},
    {"gravity_height", "--gravity-height"},
    {"grip.near", "--near"},
    {"grip.parameters", "--at"},
    {"grip.reach", "--reach"},
    {"grip.refit", "--refit"},
    {"heel_degrees", "--heel"},
    {"hull.blunt", "--blunt"},
    {"hull.chines", "--chines"},
    {"hull.round_bilge", "--round-bilge"},
    {"ignore", "--ignore"},
    {"include_hidden", "--include-hidden"},
    {"kerf", "--kerf"},
    {"knots.closed", "--closed"},
    {"lattice.plane.cells", "--cells"},
    {"lines.patch_at", "--patch-at"},
    {"lines.u", "--u"},
    {"lines.v", "--v"},
    {"machine", "--machine"},
    {"matches", "--match"},
    {"min_radius", "--min-radius"},
    {"no_self_crossing", "--no-self-crossing"},
    {"parameters", "--at"},
    {"patches.caps", "--caps"},
    {"patches.fill", "--fill"},
    {"patches.grid", "--grid"},
    {"patches.interpolation", "--interpolation"},
    {"patches.loft", "--loft"},
    {"quantities", "--quantity"},
    {"refine", "--refine"},
    {"rules", "--rules"},
    {"second_base", "--second-base"},
    {"second_base.size", "--second-size"},
    {"shapes", "--shape"},
    {"sheet", "--sheet"},
    {"sizes", "--sizes"},
    {"steps.ball", "--ball"},
    {"steps.depth_step", "--depth-step"},
    {"steps.girth_step", "--girth-step"},
    {"steps.kind", "--kind"},
    {"steps.last_length", "--last-length"},
    {"steps.length_axis", "--length-axis"},
    {"steps.length_step", "--length-step"},
    {"steps.system", "--system"},
    {"steps.width_step", "--width-step"},
    {"subdivision", "--method subdivision"},
    {"subdivision.control_points", "--control-points"},
    {"subdivision.crease_angle", "--crease-angle"},
    {"subdivision.guides", "--guides"},
    {"svg.against", "--against"},
    {"svg.colouring", "--colouring"},
    {"svg.page_scale", "--page-scale"},
    {"tab_height", "--tab-height"},
    {"tab_width", "--tab-width"},
    {"thickness", "--thickness"},
    {"tolerance", "--tolerance"},
    {"triangles", "--method triangles"},
    {"unfold", "--unfold"},
    {"unit", "--units"},
    {"volume", "--volume"},
    {"waterline", "--waterline"},
    {"width", "--width"},
    {"worksheet", "--worksheet"},
});

}  // namespace

std::string WithFlags(std::string_view message) {
  return text::RenameFields(message, kFlags);
}

absl::Status WithFlags(const absl::Status& status) {
  if (status.ok()) return status;
  const std::string reason = ReasonOf(status);
  return MakeError({status.code(), reason.c_str()},
                   WithFlags(std::string(status.message())));
}

}  // namespace batten::cli
