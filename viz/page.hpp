// The self-contained HTML report. page.html, page.css and page.js are embedded at build time.
#pragma once

#include <string>
#include <vector>

#include "viz/scene.hpp"

namespace fencepost {

struct Page {
  struct Verdict {
    std::string model;
    std::string text;
    std::string tone;  ///< `good`, `bad` or `open`.
  };
  /// One step of the store-buffer machine, and its state afterwards.
  struct MachineStep {
    struct Element {
      std::string value;
      std::string store;  ///< Its event and epoch.
      std::string clock;
      std::string loads;
      bool isRead = false;       ///< By this step.
      bool wasReadable = false;  ///< This step could have read it.
    };
    struct Buffer {
      std::string location;
      std::vector<Element> elements;
    };

    BoxId box;
    std::string text;
    std::vector<std::pair<std::string, std::string>> clocks;  ///< By thread.
    std::vector<Buffer> buffers;
  };

  struct Picture {
    Scene scene;
    std::vector<MachineStep> machine;
    std::string whyNoMachine;
  };

  /// A row of the outcome table: a final state, an error, or what the model forbids.
  struct Entry {
    std::string label;
    std::vector<std::string> values;  ///< Of a final state, one for each of `names`.
    std::string note;
    std::uint64_t count = 0;  ///< Of its executions, of which `pictures` may hold only some.
    bool isError = false;
    bool isSought = false;
    std::vector<Picture> pictures;
  };

  std::string model;
  std::vector<std::string> names;
  std::vector<Verdict> verdicts;
  std::vector<Entry> entries;
  std::vector<std::string> remarks;
  ArrowKinds arrows;  ///< Those that are on at first.
};

/// What page.js shows, as JSON.
std::string pageDataOf(const Program& program, const Page& page);

/// Without a '<', no text of the user's can end the element that holds the JSON.
std::string safeInScript(std::string_view json);

/// What another page adds to the report's, each as trusted HTML.
struct PageAdditions {
  std::string styles;
  std::string editor;
  std::string scripts;
};

/// `data` is `null` for a page that gets its report later.
std::string htmlOf(std::string_view data, const PageAdditions& additions = {});

}  // namespace fencepost
