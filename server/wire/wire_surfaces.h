// Converts surfaces, and what is measured on them, between the API and the
// core.
#pragma once

#include "batten/v1/evaluate.pb.h"
#include "batten/v1/report.pb.h"
#include "batten/v1/surface.pb.h"
#include "core/measure/section.h"
#include "core/patch/patch_surface.h"
#include "server/wire/wire_values.h"

namespace batten::wire {

absl::StatusOr<patch::PatchSurface> FromWire(const v1::PatchSurface& wire);
void ToWire(const patch::PatchSurface& surface, v1::PatchSurface* out);

absl::StatusOr<patch::SheetLine> FromWire(const v1::SheetEdge& wire);
void ToWire(const patch::SheetLine& line, v1::SheetEdge* out);
absl::StatusOr<patch::SheetJoin> FromWire(const v1::SheetJoin& wire);
void ToWire(const patch::SheetJoin& join, v1::SheetJoin* out);

void ToWire(const surface::Face& face, v1::Face* out);

// Converts an index to an int. One that does not fit becomes the largest int,
// so that it is still out of range.
int ReadIndex(uint32_t index);

// Reads (u, v). It is an error unless there are exactly two numbers.
absl::StatusOr<Vec3> ReadUv(const Doubles& numbers, std::string_view field);

void WriteLocation(const surface::Surface& surface,
                   const surface::SurfacePoint& spot, v1::Location* out);
void WriteDeviation(const surface::Surface& surface,
                    const surface::SurfaceDeviation& worst, v1::Deviation* out);
void WriteSeams(const surface::Surface& surface, v1::Seams* out);

// `field` names the plane in errors.
absl::StatusOr<measure::Plane> FromWire(const v1::Plane& wire,
                                        const std::string& field);

}  // namespace batten::wire
