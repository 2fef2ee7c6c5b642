// The standard exception classes, and the functions through which the library throws them. Defining a class
// here, with its name and layout, makes the compiler emit the tables that the user's code refers to.
#include "library-models/cxx/exceptions.hpp"
#include "library-models/cxx/string.hpp"

namespace fencepost::runtime {

/// Each exception has a copy of its message, which dies with it.
static const char* keptText(const char* text) {
  const auto* bytes = reinterpret_cast<const Byte*>(text);
  const Word size = lengthOf(bytes, unlimited) + 1;
  Byte* kept = allocate(size, 1, AllocationKind::Malloc);
  copy(kept, bytes, size);
  return reinterpret_cast<char*>(kept);
}

static void dropText(const char* text) {
  release(reinterpret_cast<Byte*>(const_cast<char*>(text)), 0, AllocationKind::Malloc);
}

}  // namespace fencepost::runtime

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
namespace std {

#define FIXED_MESSAGE(prefix, name, ...)       \
  struct name __VA_OPT__( : __VA_ARGS__) {     \
    virtual ~name();                           \
    virtual const char* what() const noexcept; \
  };                                           \
  name::~name() = default;                     \
  const char* name::what() const noexcept { return prefix #name; }

FIXED_MESSAGE("std::", exception)
FIXED_MESSAGE("std::", bad_exception, exception)
FIXED_MESSAGE("std::", bad_alloc, exception)
FIXED_MESSAGE("std::", bad_array_new_length, bad_alloc)
FIXED_MESSAGE("std::", bad_cast, exception)
FIXED_MESSAGE("std::", bad_typeid, exception)
FIXED_MESSAGE("", bad_function_call, exception)
FIXED_MESSAGE("", bad_weak_ptr, exception)

#define OWN_MESSAGE(name)                                                                           \
  struct name : exception {                                                                         \
    explicit name(const char* text);                                                                \
    explicit name(const string& text);                                                              \
    name(const name& other) noexcept;                                                               \
    name(name&& other) noexcept;                                                                    \
    name& operator=(const name& other) noexcept;                                                    \
    name& operator=(name&& other) noexcept;                                                         \
    ~name() override;                                                                               \
    const char* what() const noexcept override;                                                     \
    const char* message;                                                                            \
  };                                                                                                \
  name::name(const char* text) : message(fencepost::runtime::keptText(text)) {}                     \
  name::name(const string& text) : name(text.data) {}                                               \
  name::name(const name& other) noexcept : name(other.message) {}                                   \
  name::name(name&& other) noexcept : name(other.message) {}                                        \
  name& name::operator=(const name& other) noexcept {                                               \
    if (this != &other)                                                                             \
      fencepost::runtime::dropText(message), message = fencepost::runtime::keptText(other.message); \
    return *this;                                                                                   \
  }                                                                                                 \
  name& name::operator=(name&& other) noexcept { return *this = static_cast<const name&>(other); }  \
  name::~name() { fencepost::runtime::dropText(message); }                                          \
  const char* name::what() const noexcept { return message; }

OWN_MESSAGE(logic_error)
OWN_MESSAGE(runtime_error)

#define KIND_OF(base, name)                      \
  struct name : base {                           \
    explicit name(const char* text);             \
    explicit name(const string& text);           \
    ~name() override;                            \
  };                                             \
  name::name(const char* text) : base(text) {}   \
  name::name(const string& text) : base(text) {} \
  name::~name() = default;

KIND_OF(logic_error, domain_error)
KIND_OF(logic_error, invalid_argument)
KIND_OF(logic_error, length_error)
KIND_OF(logic_error, out_of_range)
KIND_OF(runtime_error, range_error)
KIND_OF(runtime_error, overflow_error)
KIND_OF(runtime_error, underflow_error)

inline namespace _V2 {
struct error_category;
}

struct error_code {
  int value;
  const error_category* category;

  bool operator==(const error_code&) const = default;
};

inline namespace _V2 {

/// The order of the virtual functions is the library's.
struct error_category {
  constexpr explicit error_category(const char* own) : title(own) {}
  virtual ~error_category();
  virtual const char* name() const { return title; }
  virtual void oldMessage() const {
    fencepost::runtime::refuse("the old ABI of std::string is not modelled");
  }
  virtual string message(int /*value*/) const { return string("error"); }
  virtual error_code conditionFor(int value) const;
  virtual bool matches(int value, const error_code& condition) const {
    return conditionFor(value) == condition;
  }
  virtual bool matches(const error_code& code, int value) const { return code == error_code{value, this}; }
  const char* title;
};
error_category::~error_category() = default;

[[clang::no_destroy]] static const error_category genericErrors("generic");
[[clang::no_destroy]] static const error_category systemErrors("system");
[[clang::no_destroy]] static const error_category futureErrors("future");

error_code error_category::conditionFor(int value) const {
  return {value, this == &systemErrors ? &genericErrors : this};
}

const error_category& generic_category() { return genericErrors; }
const error_category& system_category() { return systemErrors; }

}  // namespace _V2

const error_category& future_category() { return futureErrors; }

struct system_error : runtime_error {
  explicit system_error(int value, const char* text = "system error")
      : runtime_error(text), code{value, &genericErrors} {}
  ~system_error() override;
  error_code code;
};
system_error::~system_error() = default;

struct future_error : logic_error {
  explicit future_error(int value) : logic_error("std::future_error"), code{value, &futureErrors} {}
  ~future_error() override;
  const char* what() const noexcept override;
  error_code code;
};
future_error::~future_error() = default;
const char* future_error::what() const noexcept { return message; }

struct ios_base {
  struct [[gnu::abi_tag("cxx11")]] failure : system_error {
    explicit failure(const char* text) : system_error(1, text) {}
    ~failure() override;
  };
};
ios_base::failure::~failure() = default;

struct nested_exception {
  virtual ~nested_exception();
  fencepost::runtime::Byte* inner;
};
nested_exception::~nested_exception() {
  if (inner != nullptr) fencepost::runtime::Exception::of(inner)->drop();
}

#define THROWS(name) \
  void __throw_##name() { throw name(); }
#define THROWS_TEXT(name) \
  void __throw_##name(const char* text) { throw name(text); }

THROWS(bad_alloc)
THROWS(bad_array_new_length)
THROWS(bad_cast)
THROWS(bad_function_call)
THROWS_TEXT(logic_error)
THROWS_TEXT(invalid_argument)
THROWS_TEXT(length_error)
THROWS_TEXT(out_of_range)
THROWS_TEXT(runtime_error)
THROWS_TEXT(overflow_error)
THROWS_TEXT(domain_error)
THROWS_TEXT(range_error)
THROWS_TEXT(underflow_error)
void __throw_ios_failure(const char* text) { throw ios_base::failure(text); }
void __throw_out_of_range_fmt(const char* text, ...) { throw out_of_range(text); }
void __throw_system_error(int value) { throw system_error(value); }
void __throw_future_error(int value) { throw future_error(value); }

}  // namespace std

namespace __cxxabiv1 {
/// A handler for it catches the unwinding of `pthread_exit`.
struct __forced_unwind {
  virtual ~__forced_unwind();
};
__forced_unwind::~__forced_unwind() = default;
}  // namespace __cxxabiv1
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

namespace fencepost::runtime {

void throwSystemError(int number) { throw std::system_error(number); }

MODEL("__cxa_bad_cast", void failCast()) { throw std::bad_cast(); }
MODEL("__cxa_bad_typeid", void failTypeid()) { throw std::bad_typeid(); }
MODEL("__cxa_throw_bad_array_new_length", void failArrayLength()) { throw std::bad_array_new_length(); }

// An `exception_ptr` points to the thrown object.
MODEL("std::__exception_ptr::exception_ptr::_M_addref()", void keepException(Byte** pointer)) {
  if (*pointer != nullptr) Exception::of(*pointer)->keep();
}

MODEL("std::__exception_ptr::exception_ptr::_M_release()", void dropException(Byte** pointer)) {
  if (*pointer != nullptr) Exception::of(*pointer)->drop();
  *pointer = nullptr;
}

MODEL("std::__exception_ptr::exception_ptr::exception_ptr(void*)",
      void pointToException(Byte** pointer, Byte* object)) {
  *pointer = object;
  keepException(pointer);
}

MODEL("_ZSt17current_exceptionv", void pointToCurrent(Byte** result)) {
  Exception* current = currentException();
  pointToException(result, current == nullptr ? nullptr : current->object());
}

MODEL("std::rethrow_exception(std::__exception_ptr::exception_ptr)", void throwAgain(Byte** pointer)) {
  check(*pointer != nullptr, ErrorKind::InvalidArgument);
  Exception::of(*pointer)->raise();
}

}  // namespace fencepost::runtime
