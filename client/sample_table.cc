#include "client/sample_table.h"

#include <set>

#include "core/formats/table.h"
#include "core/formats/text.h"

namespace batten {

SampleTable::SampleTable(const v1::EvaluateRequest& request) {
  AddScalar("t", &v1::Samples::parameters);
  AddVector("", &v1::Samples::points);
  std::set<int> seen;
  for (const int quantity : request.quantities()) {
    if (seen.insert(quantity).second) Add(static_cast<v1::Quantity>(quantity));
  }
  if (request.has_project()) AddScalar("distance", &v1::Samples::distances);
  header_ += '\n';
}

void SampleTable::AddScalar(const std::string& name, List list) {
  header_ += "," + name;
  fields_.push_back({list, false});
}

void SampleTable::AddVector(const std::string& prefix, List list) {
  header_ += fmt::format(",{0}x,{0}y,{0}z", prefix);
  fields_.push_back({list, true});
}

void SampleTable::Add(v1::Quantity quantity) {
  switch (quantity) {
    case v1::QUANTITY_TANGENT:
      return AddVector("t", &v1::Samples::tangents);
    case v1::QUANTITY_CURVATURE:
      return AddScalar("curvature", &v1::Samples::curvatures);
    case v1::QUANTITY_TORSION:
      return AddScalar("torsion", &v1::Samples::torsions);
    case v1::QUANTITY_ARC_LENGTH:
      return AddScalar("length", &v1::Samples::arc_lengths);
    case v1::QUANTITY_EVOLUTE:
      return AddVector("c", &v1::Samples::centres);
    case v1::QUANTITY_DERIVATIVES:
      AddVector("d1", &v1::Samples::first_derivatives);
      AddVector("d2", &v1::Samples::second_derivatives);
      return AddVector("d3", &v1::Samples::third_derivatives);
    default:
      return;
  }
}

std::string SampleTable::Rows(const v1::Samples& samples) const {
  std::string name;
  AppendTextCell(name, samples.shape());
  std::string out;
  for (int row = 0; row < samples.parameters_size(); ++row) {
    out += name;
    for (const Field& field : fields_) {
      const auto& list = (samples.*field.list)();
      const int given =
          field.is_vector ? static_cast<int>(samples.dimension()) : 1;
      for (int i = 0; i < (field.is_vector ? 3 : 1); ++i) {
        out += ',';
        if ((row + 1) * given <= list.size())
          AppendNumber(out, i < given ? list[row * given + i] : 0);
      }
    }
    out += '\n';
  }
  return out;
}

}  // namespace batten
