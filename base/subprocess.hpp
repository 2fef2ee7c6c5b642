#pragma once

#include <string>
#include <string_view>
#include <sys/types.h>
#include <vector>

namespace fencepost {

/// Another program, started without a shell. Its streams are files in memory, so nothing can block.
class Subprocess {
 public:
  struct Output {
    bool succeeded = false;
    std::string out;
    std::string err;
  };

  /// Finds the program on `PATH`. Throws `std::system_error` if it cannot be started.
  explicit Subprocess(std::vector<std::string> arguments, std::string_view input = {});
  Subprocess(const Subprocess&) = delete;
  Subprocess& operator=(const Subprocess&) = delete;
  ~Subprocess();

  Output wait();

 private:
  class MemoryFile {
   public:
    explicit MemoryFile(std::string_view contents = {});
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    ~MemoryFile();
    int descriptor() const { return descriptor_; }
    std::string contents() const;

   private:
    int descriptor_;
  };

  MemoryFile in_;
  MemoryFile out_;
  MemoryFile err_;
  pid_t child_ = 0;
};

}  // namespace fencepost
