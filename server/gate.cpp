#include "server/gate.hpp"

#include <array>
#include <system_error>
#include <unistd.h>

#include <fmt/format.h>

namespace fencepost {

Gate::Gate(int port) : port_(port) {
  std::array<unsigned char, 16> bytes{};
  if (getentropy(bytes.data(), bytes.size()) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot draw a token");
  token_ = fmt::format("{:02x}", fmt::join(bytes, ""));
}

std::string Gate::address() const { return fmt::format("http://127.0.0.1:{}/?token={}", port_, token_); }

// Its time says nothing of how much is right.
bool Gate::isToken(const std::string& given) const {
  if (given.size() != token_.size()) return false;
  unsigned difference = 0;
  for (std::size_t i = 0; i < given.size(); ++i) difference |= static_cast<unsigned>(given[i] ^ token_[i]);
  return difference == 0;
}

std::optional<Gate::Rejection> Gate::judge(const httplib::Request& request) const {
  // Another name that resolves to loopback would make its pages of the same origin.
  const std::string host = request.get_header_value("Host");
  const auto isHost = [&](std::string_view name) {
    return host == fmt::format("{}:{}", name, port_) || (port_ == 80 && host == name);
  };
  if (request.get_header_value_count("Host") != 1 || !(isHost("127.0.0.1") || isHost("localhost")))
    return Rejection{403, "The Host is not this server's."};
  if (request.has_header("Origin") && (request.get_header_value_count("Origin") != 1 ||
                                       request.get_header_value("Origin") != "http://" + host))
    return Rejection{403, "The request comes from another site."};
  if (!isToken(request.get_param_value("token")))
    return Rejection{403,
                     "The token is missing or wrong. Open the whole address that 'fencepost serve' printed."};
  // The first two could make a small body large, and the third a small answer.
  if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding") ||
      request.has_header("Range"))
    return Rejection{400, "Encodings and ranges are not accepted."};
  if (request.method == "GET") return std::nullopt;
  if (request.method != "POST") return Rejection{405, "Only GET and POST are accepted."};
  if (!request.has_header("Content-Length")) return Rejection{411, "The request must state its length."};
  if (request.get_header_value<std::uint64_t>("Content-Length") > mostBodyBytes)
    return Rejection{413, fmt::format("A request can have {} KiB; give a larger test to 'fencepost check'.",
                                      mostBodyBytes / 1024)};
  return std::nullopt;
}

}  // namespace fencepost
