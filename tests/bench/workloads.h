// Requests of any size, for the benchmark and for the tests of threads.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "batten/v1/batch.pb.h"
#include "core/math/vec3.h"

namespace batten {

struct Workload {
  std::string name;
  std::function<v1::BatchRequest(int points)> make;
  bool grows = true;      // Whether it is in the table of growth.
  int shared_points = 0;  // Its size in the table of threads, if it is there.
};

const std::vector<Workload>& Workloads();

// A loop with a wave to every 40 points, which are about 1 apart. So ten times
// the points are ten times the shape, and not the same shape in more detail.
std::vector<Vec3> WavyRing(int count);

v1::BatchRequest InsoleFit();

// Patches through a grid of points on hills, which are 1 apart.
v1::BatchRequest GridFit(int rows, int columns);

// From the handlers, with the limits of the command line. An error throws.
v1::BatchResponse Answer(const v1::BatchRequest& request);

}  // namespace batten
