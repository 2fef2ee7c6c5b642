// The server of `fencepost serve`, which starts it as `fencepost-serve PORT SECONDS [FILE]`.
//
// Each test is checked by a process of its own, `fencepost-serve --answer SECONDS`, which the kernel ends if
// it takes too long. So no test can hold up or bring down the server.
#include <csignal>
#include <cstdio>
#include <iostream>
#include <sys/prctl.h>
#include <sys/resource.h>

#include <fmt/format.h>

#include "base/subprocess.hpp"
#include "server/answer.hpp"
#include "server/bounded_server.hpp"
#include "server/editor_page.hpp"
#include "server/gate.hpp"

namespace fencepost {
namespace {

constexpr std::size_t mostHeadBytes = 32 * std::size_t{1024};

/// The search and the drawing each have `seconds`, and the processors' verdicts a time of their own.
unsigned wholeTimeFor(double seconds) { return static_cast<unsigned>(2 * seconds) + 7; }

void answerOnce(double seconds) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  alarm(wholeTimeFor(seconds));
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
  constexpr rlimit memory{rlim_t{2} << 30U, rlim_t{2} << 30U};
  setrlimit(RLIMIT_AS, &memory);
#endif
  std::cout << answerTo(readBytes("-", Gate::mostBodyBytes), std::chrono::duration<double>(seconds));
}

void addRoutes(httplib::Server& server, const std::string& page, const std::string& seconds) {
  server.Get("/", [&](const httplib::Request& /*request*/, httplib::Response& response) {
    response.set_content(page, "text/html; charset=utf-8");
  });
  server.Post("/check", [&](const httplib::Request& request, httplib::Response& response) {
    const Subprocess::Output output =
        Subprocess({"/proc/self/exe", "--answer", seconds}, request.body).wait();
    response.set_content(
        output.succeeded
            ? output.out
            : failureAnswer(fmt::format("there is no verdict: this test did not finish within the {} s and "
                                        "the memory that a request has; give it to 'fencepost check'",
                                        wholeTimeFor(std::stod(seconds)))),
        "application/json");
  });
}

void serve(int port, const std::string& seconds, const std::optional<SourceFile>& first) {
  const std::string page = editorPage(first);
  BoundedServer server(mostHeadBytes + Gate::mostBodyBytes);
  const int bound = port == 0                                ? server.bind_to_any_port("127.0.0.1")
                    : server.bind_to_port("127.0.0.1", port) ? port
                                                             : -1;
  if (bound < 0)
    throw std::runtime_error(
        fmt::format("cannot listen on port {} of 127.0.0.1; leave out --port to take any free one", port));
  const Gate gate(bound);
  server.set_default_headers({{"Content-Security-Policy",
                               "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
                               "img-src data:; connect-src 'self'; frame-ancestors 'none'"},
                              {"Referrer-Policy", "same-origin"},
                              {"X-Content-Type-Options", "nosniff"},
                              {"Cache-Control", "no-store"}});
  server.set_pre_routing_handler([&](const httplib::Request& request, httplib::Response& response) {
    const std::optional<Gate::Rejection> rejection = gate.judge(request);
    if (!rejection) return httplib::Server::HandlerResponse::Unhandled;
    response.status = rejection->status;
    response.set_content(rejection->reason + '\n', "text/plain; charset=utf-8");
    return httplib::Server::HandlerResponse::Handled;
  });
  addRoutes(server, page, seconds);
  for (const int stop : {SIGINT, SIGTERM}) std::signal(stop, [](int /*signal*/) { _exit(0); });
  std::cout << gate.address() << std::endl;
  std::cerr << "Open that address in a browser on this machine. Ctrl-C stops the server.\n";
  if (!server.listen_after_bind()) throw std::runtime_error("the server can accept no more connections");
}

}  // namespace
}  // namespace fencepost

int main(int argc, char** argv) {
  using namespace fencepost;
  try {
    const std::vector<std::string> words(argv + 1, argv + argc);
    if (words.size() < 2) throw std::runtime_error("start this with 'fencepost serve'");
    if (words[0] == "--answer") {
      answerOnce(std::stod(words[1]));
    } else {
      serve(std::stoi(words[0]), words[1],
            words.size() > 2 ? std::optional(SourceFile::read(words[2], Gate::mostBodyBytes)) : std::nullopt);
    }
    return 0;
  } catch (const InputError& error) {
    std::cerr << error.diagnostic().format("error");
  } catch (const std::exception& error) {
    std::cerr << "fencepost: error: " << error.what() << '\n';
  }
  return 2;
}
