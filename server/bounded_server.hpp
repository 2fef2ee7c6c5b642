// cpp-httplib bounds neither the size of a request's head nor the time of a request that keeps trickling in.
#pragma once

#include <httplib.h>

namespace fencepost {

/// Takes one request from each connection, and drops one that is too long or too slow.
class BoundedServer final : public httplib::Server {
 public:
  explicit BoundedServer(std::size_t mostBytes);

 private:
  bool process_and_close_socket(socket_t connection) override;

  std::size_t mostBytes_;
};

}  // namespace fencepost
