// The request of `batten fit`, as its flags fill it in.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "batten/v1/fit.pb.h"
#include "core/base/error.h"
#include "server/common/flags.h"

namespace batten::cli {

inline constexpr double kDegree = std::numbers::pi / 180;

using Method = v1::FitRequest::MethodCase;

inline const common::Choices<Method>& Methods() {
  static const common::Choices<Method> methods = {
      {"fair", Method::kFair},
      {"bspline", Method::kBspline},
      {"aesthetic", Method::kAesthetic},
      {"profile", Method::kProfile},
      {"arc-spline", Method::kArcSpline},
      {"biarcs", Method::kBiarcs},
      {"arcs", Method::kArcs},
      {"patches", Method::kPatches},
      {"hull", Method::kHull},
      {"lattice", Method::kLattice},
      {"sphere", Method::kSphere},
      {"triangles", Method::kTriangles},
      {"subdivision", Method::kSubdivision}};
  return methods;
}

// The request, with the method that the flags after --method write into.
class FitFlags {
 public:
  v1::FitRequest request;
  absl::Status misuse;

  void Choose(Method method) {
    method_ = method;
    request.GetReflection()->MutableMessage(
        &request, request.GetDescriptor()->FindFieldByNumber(method));
  }

  bool Is(Method method) const { return method_ == method; }

  // Notes a misuse unless the flag belongs to the chosen method.
  bool Allows(std::string_view flag, std::initializer_list<Method> methods) {
    if (std::ranges::count(methods, method_) > 0) return true;
    std::vector<std::string> names;
    for (const auto& [name, method] : Methods()) {
      if (std::ranges::count(methods, method) > 0) names.push_back(name);
    }
    misuse.Update(Error(kInvalidField, "{} goes with --method {}", flag,
                        fmt::join(names, " or ")));
    return false;
  }

  // Says what the points are, if the method is a lattice's.
  bool SetPointRole(v1::PointRole role) {
    if (Is(Method::kLattice)) request.mutable_lattice()->set_point_role(role);
    if (Is(Method::kSphere)) request.mutable_sphere()->set_point_role(role);
    return Is(Method::kLattice) || Is(Method::kSphere);
  }

 private:
  Method method_ = Method::kFair;
};

void AddPatchFlags(common::Command group, FitFlags* flags);
void AddHullFlags(common::Command group, FitFlags* flags);
void AddLatticeFlags(common::Command group, FitFlags* flags);
void AddSubdivisionFlags(common::Command group, FitFlags* flags);

}  // namespace batten::cli
