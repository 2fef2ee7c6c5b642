// The answer to one request of the editor. docs/serve.md has the fields of both.
#pragma once

#include <chrono>
#include <string>
#include <string_view>

namespace fencepost {

/// Takes the test as text alone, and the model as one of the shipped names, so that it opens no file.
std::string answerTo(std::string_view request, std::chrono::duration<double> searchTime);

/// An answer that has only an error, at no line.
std::string failureAnswer(std::string_view message);

}  // namespace fencepost
