#pragma once

#include "library-models/parts.hpp"

namespace fencepost::runtime {

struct TypeInfo;

/// Does a handler for the type `handler` catch an `object` of the type `thrown`? If so, `object` becomes what
/// it binds to.
bool bindsTo(const TypeInfo* thrown, const TypeInfo* handler, Byte*& object);

/// Lies just before the object that is thrown.
struct alignas(16) Exception {
  const TypeInfo* type;
  Callback destroy;
  int owners;

  static Exception* of(Byte* object) { return reinterpret_cast<Exception*>(object) - 1; }
  Byte* object() { return reinterpret_cast<Byte*>(this + 1); }
  void keep() { __atomic_add_fetch(&owners, 1, __ATOMIC_RELAXED); }
  void drop();
  [[noreturn]] void raise();
};

/// The one that the innermost handler has caught, or null.
Exception* currentException();

}  // namespace fencepost::runtime
