// Puts the service's measurements into words.
#pragma once

#include <string>
#include <string_view>

#include "batten/v1/document.pb.h"
#include "batten/v1/report.pb.h"

namespace batten::cli {

using Reports = google::protobuf::RepeatedPtrField<v1::Report>;

std::string_view UnitSymbol(v1::Unit unit);

// "G2", "G2 apart from 3 corners", or if all `joints` are corners, "3 corners".
std::string DescribeSmoothness(v1::Smoothness between_corners, size_t corners,
                               size_t joints);

// Summarises the reports: the total of their pieces, which are called `noun`,
// and the worst of each other measure.
std::string DescribeReports(const Reports& reports, std::string_view noun,
                            v1::Unit unit);

// Summarises an edit: what was `done`, to which shapes, and the reports on
// them.
std::string DescribeEdit(std::string_view done, const Reports& reports,
                         v1::Unit unit, std::string_view noun = "span");

// Formats a point, as in "(1.5, -2)".
std::string DescribePoint(const google::protobuf::RepeatedField<double>& point);

}  // namespace batten::cli
