// Collects the arrows of a scene, so that all between the same two boxes share a line.
#pragma once

#include <map>

#include "viz/scene.hpp"

namespace fencepost {

class ArrowSet {
 public:
  /// Adds the meaning unless it is there. A cat model's own relations are told apart by `text`.
  Arrow::Meaning& add(BoxId from, BoxId to, ArrowKind kind, std::string_view text = {});
  /// Makes that meaning thick, never optional, and called `text`.
  void stress(BoxId from, BoxId to, ArrowKind kind, std::string_view text);
  /// It joins an arrow in either direction, and replaces `rf` and `mo` there if it `standsAlone`.
  void addRace(BoxId one, BoxId other, std::string_view text, bool standsAlone);

  std::vector<Arrow> take();

 private:
  std::map<std::pair<BoxId, BoxId>, std::vector<Arrow::Meaning>> meanings_;
};

}  // namespace fencepost
