// How batten-cad ends when it can give no report.
#pragma once

namespace batten::common {

inline constexpr int kCadBadUsage = 2;
inline constexpr int kCadOutOfMemory = 4;

}  // namespace batten::common
