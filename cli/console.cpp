#include "cli/console.hpp"

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <fcntl.h>
#include <filesystem>
#include <sys/ioctl.h>
#include <system_error>
#include <unistd.h>

#include <fmt/format.h>

namespace fencepost {
namespace {

// A signal handler can only reach static state, and there is one terminal.
std::atomic<bool> interrupted = false;
std::atomic<bool> progressShown = false;

constexpr std::string_view clearLine = "\r\x1B[K";

bool writeAll(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(descriptor, text.data(), text.size());
    if (written < 0 && errno != EINTR) return false;
    text.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(written, 0)));
  }
  return true;
}

void clearProgress() {
  if (progressShown.exchange(false)) writeAll(STDERR_FILENO, clearLine);
}

CommandError cannotWrite(std::string_view what) {
  return CommandError{fmt::format("cannot write {}: {}", what, std::generic_category().message(errno))};
}

void showProgress(const Progress& progress, std::string_view units) {
  const auto done = static_cast<double>(progress.executions);
  std::string line = progress.errors == 0 ? "" : counted(progress.errors, "error") + " so far; ";
  line += progress.states != 0
              ? counted(progress.states, "state")
              : fmt::format("{} {}, {} a second", grouped(progress.executions), units,
                            grouped(static_cast<std::uint64_t>(done / progress.elapsed.count())));
  // A line that wraps could not be cleared.
  winsize terminal{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &terminal) == 0 && terminal.ws_col > 0)
    line = line.substr(0, terminal.ws_col - 1U);
  progressShown = true;
  writeAll(STDERR_FILENO, std::string(clearLine) + line);
}

}  // namespace

Exit exitFor(Status status) {
  if (status == Status::Ok) return Exit::Ok;
  return status == Status::Failed ? Exit::Found : Exit::Incomplete;
}

Exit worseOf(Exit a, Exit b) {
  for (const Exit exit : {Exit::BadInput, Exit::Found, Exit::Incomplete}) {
    if (a == exit || b == exit) return exit;
  }
  return Exit::Ok;
}

Palette terminalPalette() {
  const char* refusal = std::getenv("NO_COLOR");
  const char* terminal = std::getenv("TERM");
  const bool dumb = terminal != nullptr && std::string_view(terminal) == "dumb";
  return {isatty(STDOUT_FILENO) != 0 && (refusal == nullptr || *refusal == '\0') && !dumb};
}

void writeOut(std::string_view text) {
  clearProgress();
  if (!writeAll(STDOUT_FILENO, text)) throw cannotWrite("to standard output");
}

void writeError(std::string_view text) {
  clearProgress();
  writeAll(STDERR_FILENO, text);
}

void writeFile(const std::string& path, std::string_view contents) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  // A device or a pipe is written in place. A file is replaced, at the end of any links, once it is whole.
  const bool inPlace = fs::exists(path, ignored) && !fs::is_regular_file(path, ignored);
  const std::string target =
      fs::is_symlink(path, ignored) && !inPlace ? fs::weakly_canonical(path, ignored).string() : path;
  const std::string draft = inPlace ? path : fmt::format("{}.{}.part", target, getpid());
  if (fs::exists(target, ignored) && access(target.c_str(), W_OK) != 0) throw cannotWrite(path);
  const int descriptor = open(draft.c_str(), O_WRONLY | O_CLOEXEC | (inPlace ? 0 : O_CREAT | O_EXCL), 0666);
  if (descriptor < 0) throw cannotWrite(path);
  const bool written = writeAll(descriptor, contents);
  if (close(descriptor) == 0 && written && (inPlace || rename(draft.c_str(), target.c_str()) == 0)) return;
  const int cause = errno;
  if (!inPlace) unlink(draft.c_str());
  errno = cause;
  throw cannotWrite(path);
}

void handleSignals() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { interrupted = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND);
  sigaction(SIGINT, &action, nullptr);
  action = {};
  action.sa_handler = SIG_IGN;
  sigaction(SIGPIPE, &action, nullptr);
  sigaction(SIGXFSZ, &action, nullptr);
}

void forgetInterrupt() {
  if (interrupted.exchange(false)) handleSignals();
}

bool wasInterrupted() { return interrupted; }

Monitor::Settings watching(double seconds, std::string_view units) {
  Monitor::Settings settings{.interrupted = &interrupted};
  if (seconds > 0) settings.timeout = std::chrono::duration<double>(seconds);
  if (isatty(STDERR_FILENO) != 0)
    settings.onProgress = [units](const Progress& progress) { showProgress(progress, units); };
  return settings;
}

}  // namespace fencepost
