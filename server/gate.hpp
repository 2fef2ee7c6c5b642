// Which requests are let in. Any page in the user's browser, and any user of the machine, can reach a port on
// loopback.
#pragma once

#include <httplib.h>
#include <optional>
#include <string>

namespace fencepost {

class Gate {
 public:
  static constexpr std::size_t mostBodyBytes = 64 * std::size_t{1024};

  struct Rejection {
    int status = 0;
    std::string reason;
  };

  /// It draws a new token.
  explicit Gate(int port);

  /// With the token.
  std::string address() const;
  /// Goes by the head alone, before the body is read.
  std::optional<Rejection> judge(const httplib::Request& request) const;

 private:
  bool isToken(const std::string& given) const;

  int port_;
  std::string token_;
};

}  // namespace fencepost
