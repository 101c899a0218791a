// Reads scattered points and meshes. Each file gives one list of points, or if
// the options ask for faces and it has some, one mesh. A warning says what else
// it held.
#pragma once

#include <string_view>

#include "core/document/document.h"
#include "core/formats/common/read_options.h"
#include "core/mesh/mend.h"

namespace batten::formats {

bool LooksLikeObj(std::string_view text);
bool LooksLikePly(std::string_view bytes);
bool IsBinaryStl(std::string_view bytes);
bool LooksLikeTextStl(std::string_view text);

// Reads the first three numbers of each line as a point. The first line may
// instead give the number of points.
absl::StatusOr<document::Document> ReadXyz(std::string_view text,
                                           const ReadOptions& options,
                                           Warnings& warnings);
absl::StatusOr<document::Document> ReadObj(std::string_view text,
                                           const ReadOptions& options,
                                           Warnings& warnings);

// Reads a PLY file, text or binary.
absl::StatusOr<document::Document> ReadPly(std::string_view bytes,
                                           const ReadOptions& options,
                                           Warnings& warnings);

// Reads an STL file, text or binary. A vertex that several
// facets share is read once.
absl::StatusOr<document::Document> ReadStl(std::string_view bytes,
                                           const ReadOptions& options,
                                           Warnings& warnings);

// The last step of each reader above: it makes a document of the points and any
// `faces` that were read, and warns if the file `has_faces` that were not.
// `header` is the start of the file, where a mesh that Batten wrote names its
// unit.
absl::StatusOr<document::Document> CloudDocument(
    std::vector<Vec3> points, const mesh::Faces& faces, bool has_faces,
    std::string_view header, const ReadOptions& options, Warnings& warnings);

}  // namespace batten::formats
