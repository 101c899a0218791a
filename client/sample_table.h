// Writes Evaluate's samples as CSV, one part at a time.
#pragma once

#include <string>
#include <vector>

#include "batten/v1/evaluate.pb.h"

namespace batten {

class SampleTable {
 public:
  // The columns are shape, t, x, y and z, then those of each quantity in the
  // order asked for, then distance if points are projected.
  explicit SampleTable(const v1::EvaluateRequest& request);

  const std::string& header() const { return header_; }
  std::string Rows(const v1::Samples& samples) const;

 private:
  using List =
      const google::protobuf::RepeatedField<double>& (v1::Samples::*)() const;

  struct Field {
    List list;
    bool is_vector;
  };

  void AddScalar(const std::string& name, List list);
  void AddVector(const std::string& prefix, List list);
  void Add(v1::Quantity quantity);

  std::string header_ = "shape";
  std::vector<Field> fields_;
};

}  // namespace batten
