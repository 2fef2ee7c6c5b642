#include "native/launcher/launch.hpp"

#include <algorithm>
#include <chrono>
#include <csignal>
#include <fcntl.h>
#include <fstream>
#include <map>
#include <poll.h>
#include <sstream>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fmt/format.h>

#include "base/command_error.hpp"
#include "base/support_folder.hpp"

namespace fencepost {
namespace {

namespace fs = std::filesystem;

constexpr const char* otherLog = "other";
constexpr const char* libraryName = "libfencepost-native.so";

std::string contentsOf(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::ostringstream text;
  text << file.rdbuf();
  return std::move(text).str();
}

std::string lastLinesOf(const fs::path& path) {
  constexpr std::streamoff mostBytes = 2000;
  constexpr int mostLines = 12;
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  std::string text(static_cast<std::size_t>(std::clamp<std::streamoff>(file.tellg(), 0, mostBytes)), '\0');
  file.seekg(-std::ssize(text), std::ios::end).read(text.data(), std::ssize(text));
  while (std::ranges::count(text, '\n') > mostLines) text.erase(0, text.find('\n') + 1);
  return text;
}

std::vector<std::string> environmentOf(const Launch& launch, std::uint64_t seed, const fs::path& records) {
  std::map<std::string, std::string> variables;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text(*entry);
    if (const std::size_t equals = text.find('='); equals != std::string_view::npos)
      variables.emplace(text.substr(0, equals), text.substr(equals + 1));
  }
  const auto prepend = [&](const char* name, const fs::path& path) {
    variables[name] = path.string() + (variables[name].empty() ? "" : ":" + variables[name]);
  };
  // Only a binary that asks for ThreadSanitizer gets the library, so a shell or a debugger can come between.
  prepend("LD_LIBRARY_PATH", launch.libraryFolder);
  if (launch.preloads) prepend("LD_PRELOAD", launch.libraryFolder / libraryName);
  // The library ignores these. With them, a process that got ThreadSanitizer's own runtime leaves a file.
  variables["TSAN_OPTIONS"] +=
      fmt::format(" verbosity=1 log_path='{}'", (records.parent_path() / otherLog).string());
  // Fixed lengths keep the stack at the same address in a replay.
  constexpr double justBefore = 900;
  variables[run_variables::records] = records;
  variables[run_variables::seed] = fmt::format("{:020}", seed);
  variables[run_variables::model] = launch.model;
  variables[run_variables::watchdogDelay] =
      fmt::format("{:013.0f}", (launch.timeout > 0 ? launch.timeout : 1e9) * justBefore);
  std::vector<std::string> entries;
  entries.reserve(variables.size());
  for (const auto& [name, value] : variables) entries.push_back(fmt::format("{}={}", name, value));
  return entries;
}

std::vector<char*> pointersTo(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

pid_t start(const Launch& launch, std::vector<std::string> environment, const fs::path& output) {
  std::vector<std::string> command = launch.command;
  const std::vector<char*> arguments = pointersTo(command);
  const std::vector<char*> variables = pointersTo(environment);
  std::error_code ignored;
  // Each run reads a file from its start. A pipe or a terminal could serve only one.
  const char* input = fs::is_regular_file("/proc/self/fd/0", ignored) ? "/proc/self/fd/0" : "/dev/null";
  const pid_t child = fork();
  if (child < 0) throw CommandError("cannot start a process: " + std::generic_category().message(errno));
  if (child > 0) return child;

  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // The same addresses in each run, for programs that sort or hash them.
  personality(static_cast<unsigned>(personality(~0U)) | ADDR_NO_RANDOMIZE);
  for (const int number : {SIGPIPE, SIGXFSZ}) std::signal(number, SIG_DFL);
  if (launch.streams == Launch::Streams::OutputToErrors) dup2(STDERR_FILENO, STDOUT_FILENO);
  if (launch.streams == Launch::Streams::Captured) {
    setpgid(0, 0);
    const rlimit noCore{};
    setrlimit(RLIMIT_CORE, &noCore);
    dup2(open(input, O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    const int file = open(output.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(file, stream);
  }
  execve(launch.program.c_str(), arguments.data(), variables.data());
  constexpr std::string_view failure = "the system cannot execute it\n";
  constexpr int cannotExecute = 126;
  _exit(write(STDERR_FILENO, failure.data(), failure.size()) < 0 ? 1 : cannotExecute);
}

bool livesInGroup(const fs::path& process, pid_t group) {
  const std::string status = contentsOf(process / "stat");
  std::istringstream fields(status.substr(status.rfind(')') + 1));
  char state = 'Z';
  pid_t parent = 0;
  pid_t own = 0;
  fields >> state >> parent >> own;
  return state != 'Z' && own == group;
}

/// A descendant may have left the process group, but it has inherited the name of the run's file. That does
/// not show while it starts another program.
std::vector<pid_t> processesOf(pid_t child, const fs::path& records) {
  const std::string mark = fmt::format("{}={}{}", run_variables::records, records.string(), '\0');
  std::vector<pid_t> found;
  std::error_code ignored;
  for (fs::directory_iterator entry("/proc", ignored), end; entry != end; entry.increment(ignored)) {
    const auto process = static_cast<pid_t>(std::strtol(entry->path().filename().c_str(), nullptr, 10));
    if (process > 0 && (livesInGroup(entry->path(), child) ||
                        contentsOf(entry->path() / "environ").find(mark) != std::string::npos))
      found.push_back(process);
  }
  return found;
}

void killRun(pid_t child, const fs::path& records) {
  kill(-child, SIGKILL);
  constexpr int mostRounds = 100;
  std::vector<pid_t> left{child};
  for (int round = 0; !left.empty() && round < mostRounds; ++round, left = processesOf(child, records)) {
    for (const pid_t process : left) kill(process, SIGKILL);
  }
}

RunOutcome await(pid_t child, const Launch& launch, const fs::path& records) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point begun = Clock::now();
  pollfd ended{static_cast<int>(syscall(SYS_pidfd_open, child, 0)), POLLIN, 0};
  std::optional<RunOutcome::End> cut;
  int status = 0;
  while (waitpid(child, &status, cut ? 0 : WNOHANG) != child) {
    // On a terminal, Ctrl-C has reached the program too, which may be a debugger.
    if (launch.interrupt.isPending() && launch.streams != Launch::Streams::Captured &&
        isatty(STDIN_FILENO) != 0)
      launch.interrupt.dismiss();
    if (launch.interrupt.isPending()) cut = RunOutcome::End::Interrupted;
    if (launch.timeout > 0 && std::chrono::duration<double>(Clock::now() - begun).count() >= launch.timeout)
      cut = RunOutcome::End::TimedOut;
    cut ? killRun(child, records) : void(poll(&ended, 1, ended.fd < 0 ? 1 : 10));
  }
  if (ended.fd >= 0) close(ended.fd);
  if (cut) return {*cut};
  // What the program has left in the background gets a moment to end.
  const Clock::time_point last = Clock::now() + std::chrono::seconds(2);
  const bool hasGroup = launch.streams == Launch::Streams::Captured;
  while ((!hasGroup || kill(-child, 0) == 0) && Clock::now() < last && !launch.interrupt.isPending() &&
         !processesOf(child, records).empty())
    poll(nullptr, 0, 5);
  if (!WIFSIGNALED(status)) return {RunOutcome::End::Exited, WEXITSTATUS(status)};
  const bool byUser = WTERMSIG(status) == SIGINT && launch.streams != Launch::Streams::Captured;
  return {byUser ? RunOutcome::End::Interrupted : RunOutcome::End::Signalled, WTERMSIG(status)};
}

}  // namespace

const RunRecord* RunOutcome::last(RunRecord::Kind kind) const {
  const auto found = std::find_if(records.rbegin(), records.rend(),
                                  [&](const RunRecord& each) { return each.kind == kind; });
  return found == records.rend() ? nullptr : &*found;
}

fs::path nativeLibraryFolder() {
  const std::optional<fs::path> support = supportFolderWith(fs::path("native") / libraryName);
  if (!support) throw CommandError("this build has no library for 'run', which needs Linux on x86-64");
  return *support / "native";
}

RunOutcome runOnce(const Launch& launch, std::uint64_t seed, const fs::path& scratch) {
  const fs::path records = scratch / "records";
  const fs::path output = scratch / "output";
  if (!std::ofstream(records)) throw CommandError("cannot write " + records.string());
  RunOutcome outcome = await(start(launch, environmentOf(launch, seed, records), output), launch, records);
  outcome.output = lastLinesOf(output);
  const std::string bytes = contentsOf(records);
  for (RecordReader reader{bytes}; !reader.rest.empty();) {
    RunRecord record;
    transfer(reader, record);
    if (reader.isWhole) {
      outcome.records.push_back(std::move(record));
    } else {
      if (outcome.end < RunOutcome::End::TimedOut)
        outcome.records.push_back({RunRecord::Kind::Limit, "its report was cut short; is the disk full?"});
      break;
    }
  }
  if (std::ranges::any_of(fs::directory_iterator(scratch),
                          [](const fs::path& file) { return file.stem() == otherLog; }))
    outcome.records.push_back({RunRecord::Kind::Limit,
                               "a process ran with ThreadSanitizer's own runtime, which is linked in, or "
                               "found through an RPATH or a changed LD_LIBRARY_PATH"});
  return outcome;
}

}  // namespace fencepost
