// Names, types and source lines, from Clang's debug information.
#pragma once

#include <map>

#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/IR/Instructions.h>

#include "core-lang/ir/program.hpp"

namespace fencepost::source {

class DebugInfo {
 public:
  DebugInfo(Program& program, std::string supportFolder)
      : program_(program), supportFolder_(std::move(supportFolder)) {}

  struct Place {
    /// The innermost line of the user's that the instruction was inlined into. Line 0 if there is none.
    Position position;
    bool inLibrary =
        false;  ///< In a header of the standard library, other than those that only wrap atomics and mutexes.
    Position caller;           ///< The innermost line of the checked file itself that it was inlined into.
    LabelId call;              ///< The function of the standard library that that line calls.
    bool transparent = false;  ///< That function only wraps atomics and mutexes.
    bool inString = false;  ///< In `std::string`, which compares pointers only to see whether texts overlap.
  };
  Place placeOf(const llvm::Instruction& instruction);

  /// The innermost one of the user's.
  FrameId frameOf(const llvm::DILocation* location);

  bool isUsers(const llvm::DIFile* file) { return static_cast<bool>(fileOf(file)); }
  bool isUsers(const llvm::Function& function) {
    return function.getSubprogram() != nullptr && isUsers(function.getSubprogram()->getFile());
  }
  static bool isC(const llvm::Function& function);
  /// The size of what parameter number `index` points to. 0 if it is no pointer, if that is not known, or
  /// for a class that may be empty and so share its byte.
  static std::uint64_t pointeeSize(const llvm::Function& function, unsigned index);
  /// The size of the first template argument of the class of a member function, or 0.
  static std::uint64_t elementSize(const llvm::Function& member);
  /// The character of the user's source that `instruction` is placed at, or 0.
  char characterAt(const llvm::Instruction& instruction);
  static bool returnsStructure(const llvm::Function& function);
  ShapeId shapeOf(const llvm::DIType* type);

  /// What the memory from the allocation `call` is used as, if the code around it shows that.
  static llvm::DIType* allocatedType(llvm::Instruction& call);
  /// If `variable` points to a class of the user's, `shapeOfClass` knows that from now on.
  void noteClassOf(const llvm::Value& variable);
  /// By its name and size. None if it is not known.
  ShapeId shapeOfClass(llvm::StructType& type, const llvm::DataLayout& layout);

 private:
  /// None for a file of the standard library.
  FileId fileOf(const llvm::DIFile* file);
  Shape describe(const llvm::DICompositeType& type);

  Program& program_;
  std::string supportFolder_;
  std::map<const llvm::DIFile*, FileId> files_;
  std::map<const llvm::DISubprogram*, LabelId> callLabels_;
  std::map<const llvm::DISubprogram*, LabelId> functionNames_;
  std::map<const llvm::DILocation*, FrameId> frames_;
  std::map<const llvm::DIType*, ShapeId> shapes_;
  /// Null for a name and size that several have.
  std::map<std::pair<llvm::StringRef, std::uint64_t>, const llvm::DIType*> classes_;
};

}  // namespace fencepost::source
