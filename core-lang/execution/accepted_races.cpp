#include "core-lang/execution/accepted_races.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "core-lang/display/naming.hpp"

namespace fencepost {
namespace {

std::string withoutIndices(std::string name) {
  for (std::size_t at = name.find('['); at != std::string::npos; at = name.find('[', at))
    name.erase(at, name.find(']', at) + 1 - at);
  return name;
}

/// Is `entry` some whole steps of the path `name`, as `b` and `a.b` are of `a.b[2].c`?
bool isPartOf(const std::string& entry, const std::string& name) {
  const std::string path = "." + name + ".";
  for (std::size_t at = path.find("." + entry); at != std::string::npos;
       at = path.find("." + entry, at + 1)) {
    if (std::string_view(".[+").find(path[at + entry.size() + 1]) != std::string_view::npos) return true;
  }
  return false;
}

bool isAt(const Program& program, const std::string& entry, Position position) {
  const std::string place = fmt::format("/{}:{}", program.files[position.file].path(), position.line);
  return place.ends_with(entry.starts_with('/') ? entry
                                                : "/" + entry.substr(entry.starts_with("./") ? 2 : 0));
}

}  // namespace

std::vector<std::size_t> entriesAccepting(const Program& program, const Execution& execution,
                                          const Fault& fault) {
  const auto isAccess = [&](const Fault::Site& site) {
    return site.event && execution.events[site.event].location;
  };
  std::vector<std::size_t> entries;
  if (program.acceptedRaces.empty() || fault.errorKind != ErrorKind::DataRace ||
      !std::ranges::all_of(fault.sites, isAccess))
    return entries;
  const std::string name = variableName(program, execution, fault.address, fault.width);
  const std::string declared = declaredName(program, execution, fault.address, fault.width);
  for (std::size_t i = 0; i < program.acceptedRaces.size(); ++i) {
    const std::string& entry = program.acceptedRaces[i];
    const auto isHere = [&](const Fault::Site& site) {
      return isAt(program, entry, program.code[site.origin].position);
    };
    const auto names = [&](const std::string& path) {
      return isPartOf(entry, path) || isPartOf(entry, withoutIndices(path));
    };
    if (names(name) || names(declared) || std::ranges::any_of(fault.sites, isHere)) entries.push_back(i);
  }
  return entries;
}

}  // namespace fencepost
