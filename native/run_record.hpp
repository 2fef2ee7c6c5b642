// What the library in `native/` tells `fencepost run`. Every process of a run appends its records to one
// file. Both sides come from one build, so the encoding is no public format.
#pragma once

#include <charconv>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace fencepost {

/// The environment of a run.
namespace run_variables {
inline constexpr const char* records = "FENCEPOST_RECORDS";
inline constexpr const char* seed = "FENCEPOST_SEED";
inline constexpr const char* model = "FENCEPOST_MODEL";
/// Milliseconds after which to say where each thread is.
inline constexpr const char* watchdogDelay = "FENCEPOST_PATIENCE";
}  // namespace run_variables

/// An address as its binary's own tables give it.
struct BinaryPlace {
  std::string binary;
  std::uint64_t offset = 0;

  auto operator<=>(const BinaryPlace&) const = default;
};

struct Observation {
  enum class Role : std::uint8_t { Event, Allocation, Creation, StaleRead, Spurious };

  Role role = Role::Event;
  std::uint32_t thread = 0;  ///< In order of creation. The main thread is 0.
  std::string threadName;
  std::string text;
  std::string object;              ///< The memory concerned, unless `global` names it.
  BinaryPlace global;              ///< Has no binary if the memory is not static.
  std::vector<BinaryPlace> stack;  ///< Return addresses, innermost first.
};

struct RunRecord {
  enum class Kind : std::uint8_t {
    Started,       ///< Instrumented code runs with the library. `text` is the strategy.
    LoadedLate,    ///< The library comes after libc, so it sees no calls.
    Suppressions,  ///< `text` is the program's own.
    Options,       ///< `text` is the program's default `TSAN_OPTIONS`.
    Timing,        ///< Real time has decided a step of the schedule.
    Crash,         ///< `text` is the signal's number.
    Assertion,     ///< `text` is its condition.
    Ending,        ///< The process exits.
    Overdue,       ///< Where the threads are, just before the timeout.
    // The rest are errors by themselves.
    Limit,  ///< The library cannot go on.
    Race,
    UseAfterFree,
    Misuse,
    Deadlock,
  };

  Kind kind = Kind::Started;
  std::string text;
  std::vector<Observation> observations;
};

/// Lists the fields once, for `RecordWriter` and `RecordReader`.
template <class Archive>
void transfer(Archive& archive, RunRecord& record) {
  const auto place = [&](BinaryPlace& each) {
    archive.text(each.binary);
    archive.number(each.offset);
  };
  archive.number(record.kind);
  archive.text(record.text);
  archive.list(record.observations, [&](Observation& seen) {
    archive.number(seen.role);
    archive.number(seen.thread);
    for (std::string* text : {&seen.threadName, &seen.text, &seen.object}) archive.text(*text);
    place(seen.global);
    archive.list(seen.stack, place);
  });
}

struct RecordWriter {
  std::string bytes;

  template <class Number>
  void number(Number value) {
    bytes += std::to_string(static_cast<std::uint64_t>(value)) + ' ';
  }
  void text(const std::string& value) {
    number(value.size());
    bytes += value;
  }
  template <class Item, class Each>
  void list(std::vector<Item>& items, Each each) {
    number(items.size());
    for (Item& item : items) each(item);
  }
};

struct RecordReader {
  std::string_view rest;
  bool isWhole = true;  ///< False once a record has been cut short.

  template <class Number>
  void number(Number& value) {
    std::uint64_t read = 0;
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), read);
    const auto length = static_cast<std::size_t>(end - rest.data());
    isWhole = isWhole && error == std::errc{} && length < rest.size();
    rest.remove_prefix(isWhole ? length + 1 : rest.size());
    value = static_cast<Number>(read);
  }
  void text(std::string& value) {
    const std::size_t count = length();
    value = rest.substr(0, count);
    rest.remove_prefix(count);
  }
  template <class Item, class Each>
  void list(std::vector<Item>& items, Each each) {
    items.resize(length());
    for (Item& item : items) each(item);
  }

 private:
  std::size_t length() {
    std::size_t count = 0;
    number(count);
    isWhole = isWhole && count <= rest.size();
    return isWhole ? count : 0;
  }
};

}  // namespace fencepost
