// Answers an EvaluateRequest for one shape, any stretch of it at a time.
#pragma once

#include <cstdint>

#include "batten/v1/evaluate.pb.h"
#include "core/base/error.h"

namespace batten {

class Sampler {
 public:
  // Even samples start afresh at each multiple of this, so the bytes do not
  // depend on how a long run is divided, if it is divided at such multiples.
  static constexpr int kBlock = 256;

  virtual ~Sampler() = default;

  // A double, because a request can ask for more than an integer holds.
  virtual double count() const = 0;
  virtual int NumbersPerSample() const = 0;

  // Fills the empty `out` with samples `first` to `first + count - 1`.
  virtual absl::Status Fill(int64_t first, int count,
                            v1::Samples& out) const = 0;
};

}  // namespace batten
