// The JSON of the rows that reports share.
#pragma once

#include <nlohmann/json.hpp>

#include "report/report.hpp"

namespace fencepost {

using Json = nlohmann::ordered_json;

inline constexpr int jsonSchema = 1;

/// The fields with which every result begins.
Json jsonHead(const Program& program);
/// One object on one line.
std::string lineOf(const Json& json);

Json valuesJson(const std::vector<std::string>& names, const std::vector<ShownValue>& values);
Json jsonOf(const FrameRow& frame);
Json jsonOf(const EventRow& event);
Json jsonOf(const DiagnosisRow& diagnosis);
Json jsonOf(const OutputRow& output);
Json jsonOf(const ErrorRow& error);
Json jsonOf(const IncompleteRow& reason);
Json jsonOf(const CaveatRow& caveat);
Json jsonOf(const CycleRow& cycle);

template <class Row>
Json jsonOf(const std::vector<Row>& rows) {
  Json list = Json::array();
  for (const Row& row : rows) list.push_back(jsonOf(row));
  return list;
}

/// Adds `complete`, and `incomplete` with the reasons.
void addCompleteness(Json& json, const std::vector<IncompleteRow>& incomplete);

}  // namespace fencepost
