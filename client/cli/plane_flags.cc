#include "client/cli/plane_flags.h"

#include "server/common/flags.h"

namespace batten::cli {

absl::Status AddPlanes(std::string_view flag, const std::string& text,
                       google::protobuf::RepeatedPtrField<v1::Plane>& planes) {
  const size_t axis = text.size() > 1 && text[1] == '='
                          ? std::string_view("xyz").find(text[0])
                          : 3;
  const std::vector<double> numbers =
      common::NumbersIn(text.substr(axis < 3 ? 2 : 0));
  if (numbers.empty() || (axis >= 3 && numbers.size() != 4))
    return Error(kInvalidField,
                 "{} is {}; it must be such as z=2.5 or x=1,2,3, or "
                 "A,B,C,D for Ax + By + Cz = D",
                 flag, Quote(text));
  for (size_t k = axis < 3 ? 0 : 3; k < numbers.size(); ++k) {
    v1::Plane* plane = planes.Add();
    for (size_t i = 0; i < 3; ++i)
      plane->add_normal(axis < 3 ? (i == axis ? 1 : 0) : numbers[i]);
    plane->set_offset(numbers[k]);
  }
  return absl::OkStatus();
}

}  // namespace batten::cli
