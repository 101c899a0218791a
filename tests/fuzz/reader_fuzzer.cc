// A libFuzzer target for the reader that BATTEN_FUZZ_FORMAT names.
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "tests/fuzz/read_file.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const char* const format = std::getenv("BATTEN_FUZZ_FORMAT");
  const std::string fault =
      batten::CheckReader(format != nullptr ? format : "",
                          {reinterpret_cast<const char*>(data), size});
  if (fault.empty()) return 0;
  std::fprintf(stderr, "fault: %s\n", fault.c_str());
  std::abort();
}
