// A STEP or IGES file, as Open CASCADE's shapes, in millimetres.
#pragma once

#include <TopoDS_Shape.hxx>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace batten::cad {

// Why a file gets no shapes. Open CASCADE reports by exceptions, so this
// program does too.
struct Refusal : std::runtime_error {
  explicit Refusal(const std::string& why, bool limit = false)
      : std::runtime_error(why), is_limit(limit) {}

  bool is_limit;
};

struct Model {
  std::vector<TopoDS_Shape> roots;
  double unit = 1;  // The millimetres in the file's own.
  // By what a shape shares with its other instances.
  std::map<const TopoDS_TShape*, std::string> names;
  std::vector<std::string> warnings;

  std::string NameOf(const TopoDS_Shape& shape) const {
    const auto found = names.find(shape.TShape().get());
    return found == names.end() ? "" : found->second;
  }
};

// Neither follows a reference to another file. Each throws a Refusal if any of
// the file's geometry cannot be read.
Model LoadStep(const char* path);
Model LoadIges(const char* path);

}  // namespace batten::cad
