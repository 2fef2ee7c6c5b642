#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "core-lang/ir/caveat.hpp"
#include "core-lang/ir/condition.hpp"
#include "core-lang/ir/instruction.hpp"
#include "core-lang/ir/loop.hpp"
#include "core-lang/ir/wide_values.hpp"

namespace fencepost {

enum class Language : std::uint8_t { Litmus, Core, Source, CppMem };

struct Function {
  std::string name;
  IndexRange<InstructionId> body;
  std::uint32_t parameters = 0;  ///< They arrive in the first registers.
  std::uint32_t registers = 0;
  Address address;
};

using ShapeId = Index<struct ShapeTag>;

/// As much of a type as it takes to name the parts of an object.
struct Shape {
  struct Field {
    std::string name;  ///< Empty for a base class or a library's own member.
    Value offset = 0;
    ShapeId shape;
    bool isBitField = false;
  };
  std::string name;
  Value size = 0;
  std::vector<Field> fields;
  ShapeId element;  ///< Of an array.
};

/// A variable with static storage, or the address of a function.
struct Global {
  std::string name;
  Value size = 1;
  /// One entry for each byte of a source program, or for each cell of a test. The rest are 0.
  std::vector<Value> initial;
  ShapeId shape;
  FunctionId function;
  bool constant = false;
  /// Defined in a library that is not modelled, so its contents are unknown.
  bool external = false;
  /// It can die while threads still run: it has a destructor, or is a thread-local variable of the user's.
  bool hasFiniteLifetime = false;
  /// A variable of CppMem's `main` that has no initialiser.
  bool uninitialised = false;
  Address address;
};

/// What an `Allocate` makes: a named local variable, or an object on the heap.
struct Allocation {
  std::string name;
  ShapeId shape;
};

/// A place in an object of one of the user's classes. It names memory that was not declared with that class.
struct Member {
  ShapeId owner;
  Value offset = 0;
};

/// A place in one of the user's functions, and the place that this function was inlined into.
struct Frame {
  LabelId function;
  Position position;
  FrameId caller;
};

/// A caveat that shows in the program's text.
struct StaticCaveat {
  Caveat caveat;
  Diagnostic place;
};

/// The accesses in the two operands of an operator, by their `serial`.
struct Operands {
  std::uint32_t start = 0;
  std::uint32_t middle = 0;
  std::uint32_t end = 0;

  bool separate(std::uint32_t first, std::uint32_t second) const {
    return start <= first && first < middle && middle <= second && second < end;
  }
};

/// How the model that will judge a test takes its text. The parser warns where that is less strict than C.
struct ParseSemantics {
  bool knowsConsume = false;
  bool leavesUnsequenced = false;
  /// The model makes a conflict between unsequenced accesses to memory undefined.
  bool findsUnsequencedConflicts = false;
};

/// Why the program is refused, if an execution reaches an `Opcode::Unsupported`.
struct Refusal {
  std::string message;
  DiagnosticKind kind = DiagnosticKind::NotModelled;
  /// What is missing, in a few words. Empty if only some uses of it are.
  std::string subject;
};

/// No search changes it. What a search learns about it is in `Assumptions`.
struct Program {
  Language language = Language::Litmus;
  ParseSemantics parseSemantics;
  std::string name;
  Table<FileId, SourceFile> files;
  std::vector<Diagnostic> warnings;
  std::vector<StaticCaveat> staticCaveats;

  Code code;
  Table<FunctionId, Function> functions;
  Table<LoopId, Loop> loops;
  /// The threads that exist from the start: those of a litmus test, or else the main thread.
  std::vector<FunctionId> roots;
  Table<GlobalId, Global> globals;
  Table<ShapeId, Shape> shapes;
  std::vector<Allocation> allocations;
  Table<MemberId, Member> members;
  std::vector<Refusal> refusals;
  Table<LabelId, std::string> labels;
  Table<FrameId, Frame> frames;
  Condition condition;
  std::vector<Operands> unsequenced;
  std::uint32_t accesses = 0;  ///< The next `serial`.
  /// See execution/accepted_races.hpp.
  std::vector<std::string> acceptedRaces;
  static constexpr std::optional<WideValues> wideValues{std::in_place};

  /// If it prints: makes the same program again, with its output kept. See analysis/outputs.hpp.
  std::function<Program()> withOutput;

  /// Source programs address bytes. Tests address whole cells, whatever their type.
  bool addressesBytes() const { return language == Language::Source; }
  /// Does it allocate objects, so that each thread needs a range of addresses?
  bool hasHeap() const { return language == Language::Source; }
  /// Is a second join of a thread an error? In a test, any number of threads may wait for one.
  bool joinsOnlyOnce() const { return language == Language::Source; }
  /// A test asks how many executions give each outcome. A source asks only whether any has an error.
  bool asksForCounts() const { return language != Language::Source; }
  /// A pointer of a litmus test can only point to one of its few cells.
  bool pointersCanBeGuessed() const { return language == Language::Litmus || language == Language::CppMem; }
  /// Does a false assumption take away the whole execution, with the errors of the other threads?
  bool assumptionsFilter() const { return language == Language::CppMem; }
  /// Does it have a `readsvalue`, which asks whether any execution is left?
  bool pinsValues() const;
  /// May it use libraries, whose events are mostly not worth showing?
  bool usesLibraries() const { return language == Language::Source; }
  const SourceFile& file() const { return files.front(); }
  Diagnostic diagnose(Position position, std::string message) const {
    return files[position.file].diagnose(position, std::move(message));
  }

  /// Does the text alone show that no two threads run the same code?
  bool runsEachFunctionOnce() const {
    return language == Language::Litmus || (language == Language::Core && loops.empty());
  }

  Address addGlobal(Global global, Alignment alignment = {});
  /// A function with an address and no body yet.
  FunctionId declareFunction(std::string functionName);
  /// The global or thread-local variable that `address` points into, or null.
  const Global* globalAt(Address address) const;
  Value initialValue(Address address, unsigned width) const;
  IndeterminateBits indeterminateAtFirst(Address address) const;
  /// For each global, whether its address is used for anything but a direct access, or as the first
  /// operand of a `harmless` instruction.
  Table<GlobalId, bool> escapedGlobals(const std::set<InstructionId>& harmless = {}) const;
};

/// Adds the globals that escape in `instructions`.
void markEscapes(const Code& instructions, Table<GlobalId, bool>& escaped,
                 const std::set<InstructionId>& harmless = {});

}  // namespace fencepost
