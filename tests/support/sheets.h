// NURBS sheets for tests.
#pragma once

#include <random>

#include "core/nurbs/sheet.h"

namespace batten {

// Returns a hilly sheet over the square from 0 to 10, with uneven knots.
nurbs::Sheet HillySheet(std::mt19937& random, std::array<int, 2> degrees,
                        int spans, bool rational);

// Returns the sheet's point by the recurrence of Cox and de Boor, which the
// core does not use on sheets. Both parameters must be under 1.
Vec3 SlowPoint(const nurbs::Sheet& sheet, const Vec3& uv);

}  // namespace batten
