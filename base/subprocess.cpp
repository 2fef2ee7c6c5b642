#include "base/subprocess.hpp"

#include <cerrno>
#include <csignal>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <system_error>
#include <unistd.h>
#include <utility>

namespace fencepost {

Subprocess::MemoryFile::MemoryFile(std::string_view contents)
    : descriptor_(memfd_create("fencepost", MFD_CLOEXEC)) {
  if (descriptor_ < 0 ||
      pwrite(descriptor_, contents.data(), contents.size(), 0) != static_cast<ssize_t>(contents.size())) {
    throw std::system_error(errno, std::generic_category(), "cannot make a temporary file");
  }
}

Subprocess::MemoryFile::~MemoryFile() { close(descriptor_); }

std::string Subprocess::MemoryFile::contents() const {
  std::string text(static_cast<std::size_t>(lseek(descriptor_, 0, SEEK_END)), '\0');
  if (pread(descriptor_, text.data(), text.size(), 0) != static_cast<ssize_t>(text.size())) {
    throw std::system_error(errno, std::generic_category(), "cannot read a temporary file");
  }
  return text;
}

Subprocess::Subprocess(std::vector<std::string> arguments, std::string_view input) : in_(input) {
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) pointers.push_back(argument.data());
  pointers.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, in_.descriptor(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, out_.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, err_.descriptor(), STDERR_FILENO);
  const int error = posix_spawnp(&child_, pointers.front(), &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot run " + arguments.front());
}

Subprocess::~Subprocess() {
  if (child_ == 0) return;
  kill(child_, SIGKILL);
  waitpid(child_, nullptr, 0);
}

Subprocess::Output Subprocess::wait() {
  int status = -1;
  while (waitpid(child_, &status, 0) < 0 && errno == EINTR) {
  }
  child_ = 0;
  return {status == 0, out_.contents(), err_.contents()};
}

}  // namespace fencepost
