#include "server/bounded_server.hpp"

#include <array>
#include <chrono>
#include <optional>
#include <poll.h>

namespace fencepost {
namespace {

using Clock = std::chrono::steady_clock;

/// To receive a request, and again to send its answer.
constexpr std::chrono::seconds mostTime(5);
constexpr std::size_t workers = 8;

class BoundedStream final : public httplib::Stream {
 public:
  BoundedStream(socket_t connection, std::size_t mostBytes)
      : connection_(connection), bytesLeft_(mostBytes) {}

  bool is_readable() const override { return bytesLeft_ != 0 && isReady(POLLIN, readDeadline_); }
  bool is_writable() const override {
    return isReady(POLLOUT, writeDeadline_.value_or(Clock::now() + mostTime));
  }

  ssize_t read(char* bytes, std::size_t size) override {
    const ssize_t count =
        is_readable() ? recv(connection_, bytes, std::min(size, bytesLeft_), MSG_DONTWAIT) : -1;
    bytesLeft_ -= static_cast<std::size_t>(std::max<ssize_t>(count, 0));
    return count;
  }

  ssize_t write(const char* bytes, std::size_t size) override {
    if (!writeDeadline_) writeDeadline_ = Clock::now() + mostTime;
    return is_writable() ? send(connection_, bytes, size, MSG_DONTWAIT | MSG_NOSIGNAL) : -1;
  }

  /// Closing with unread bytes resets the connection, and the client may then never see why it was refused.
  void linger() const {
    shutdown(connection_, SHUT_WR);
    const Clock::time_point deadline = Clock::now() + std::chrono::milliseconds(500);
    std::array<char, 16384> ignored{};
    while (isReady(POLLIN, deadline) && recv(connection_, ignored.data(), ignored.size(), MSG_DONTWAIT) > 0) {
    }
  }

  // Both ends are on loopback, and nothing asks for their ports.
  void get_remote_ip_and_port(std::string& ip, int& /*port*/) const override { ip = "127.0.0.1"; }
  void get_local_ip_and_port(std::string& ip, int& /*port*/) const override { ip = "127.0.0.1"; }
  socket_t socket() const override { return connection_; }

 private:
  bool isReady(short event, Clock::time_point deadline) const {
    const auto left = std::chrono::duration_cast<std::chrono::milliseconds>(deadline - Clock::now()).count();
    pollfd wanted{connection_, event, 0};
    return left > 0 && poll(&wanted, 1, static_cast<int>(left)) > 0;
  }

  socket_t connection_;
  std::size_t bytesLeft_;
  Clock::time_point readDeadline_ = Clock::now() + mostTime;
  std::optional<Clock::time_point> writeDeadline_;
};

}  // namespace

BoundedServer::BoundedServer(std::size_t mostBytes) : mostBytes_(mostBytes) {
  new_task_queue = [] { return new httplib::ThreadPool(workers); };
  // The library's default lets another process listen on the same port.
  set_socket_options([](socket_t listener) {
    const int yes = 1;
    setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
}

bool BoundedServer::process_and_close_socket(socket_t connection) {
  fcntl(connection, F_SETFD, FD_CLOEXEC);
  BoundedStream stream(connection, mostBytes_);
  bool isClosed = false;
  // On loopback, compressing an answer only takes time.
  const bool isAnswered = process_request(
      stream, true, isClosed, [](httplib::Request& request) { request.headers.erase("Accept-Encoding"); });
  stream.linger();
  close(connection);
  return isAnswered;
}

}  // namespace fencepost
