// The parts of the benchmark that are no contests, and the children they start.
#pragma once

#include <string>

namespace batten {

// Prints the time and memory of each workload that has `only` in its name, at
// three sizes.
void PrintGrowth(const std::string& only);

// Runs one of those in this process, and prints its seconds and bytes.
void MeasureWorkload(const std::string& name, int points);

// Prints calls a second, and the times that the two programs take to start.
void PrintServiceFigures();

// Answers Fit and Evaluate for ever, each with the bytes of its first answer.
void ServeReadyMade();

}  // namespace batten
