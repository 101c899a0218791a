// Cages for the tests of subdivision surfaces.
#pragma once

#include <random>

#include "core/subdivision/cage.h"

namespace batten {

// Two pyramids base to base, whose tips have `waist` edges each.
subdivision::Cage Bipyramid(int waist);

// A wavy sheet of `cells` by `cells` squares, each cut along a random diagonal
// if `random` is given.
subdivision::Cage WavySheet(int cells, std::mt19937* random = nullptr);

// A closed ring, of genus 1, on which every point has six edges.
subdivision::Cage Ring(int around, int across);

// Moves every point at random, by up to `by` along each axis.
subdivision::Cage Shaken(subdivision::Cage cage, double by,
                         std::mt19937& random);

// Makes about one edge in four a crease, and one point in ten a corner.
subdivision::Cage Creased(subdivision::Cage cage, std::mt19937& random);

// Returns seeded cages, open and closed, with and without creases. Their points
// have from 3 to 12 edges.
std::vector<subdivision::Cage> VariedCages();

}  // namespace batten
