// Makes requests for every handler, spoils them field by field, and checks the
// answers.
#pragma once

#include <random>
#include <string>
#include <vector>

#include "batten/v1/batch.pb.h"

namespace batten {

// Sound requests: every verb, on every kind of shape.
const std::vector<v1::BatchRequest>& SeedRequests();

// Changes, adds or removes one value somewhere in the message.
void Mutate(google::protobuf::Message& message, std::mt19937& random);

// What was wrong with the answer, or "". A drag and an evaluation are streamed
// too.
std::string CheckRequest(const v1::BatchRequest& request);

}  // namespace batten
