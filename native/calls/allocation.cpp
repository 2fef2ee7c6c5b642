// The heap and mapped memory. A block that is handed out again has no past, so reuse is never a race. libc's
// allocator does the work.
#include <cerrno>
#include <malloc.h>
#include <new>
#include <sys/mman.h>

#include "native/binaries.hpp"
#include "native/interpose.hpp"
#include "native/runtime.hpp"

extern "C" {
void* libcMalloc(std::size_t size) asm("__libc_malloc");
void* libcCalloc(std::size_t count, std::size_t size) asm("__libc_calloc");
void* libcMemalign(std::size_t alignment, std::size_t size) asm("__libc_memalign");
void* libcRealloc(void* block, std::size_t size) asm("__libc_realloc");
void libcFree(void* block) asm("__libc_free");
}

namespace fencepost::native {
namespace {

constexpr std::size_t usualAlignment = alignof(std::max_align_t);

void* adopt(Entry& entry, void* block, std::size_t size) {
  if (block == nullptr) {
    entry.setErrno(ENOMEM);
    return nullptr;
  }
  shadow.clear(bytesAt(block, malloc_usable_size(block)));
  if (entry) runtime().blocks[addressOf(block)] = {size, entry.site(), entry.thread().now()};
  return block;
}

void* allocate(std::size_t size, std::size_t alignment, Pc caller) {
  Entry entry(caller);
  return adopt(entry, alignment <= usualAlignment ? libcMalloc(size) : libcMemalign(alignment, size), size);
}

/// An uninstrumented caller may know of a reference count that nobody sees.
void retire(const Entry& entry, void* block) {
  Runtime& state = runtime();
  const auto found = state.blocks.find(addressOf(block));
  if (found == state.blocks.end()) return;
  const Bytes bytes = bytesAt(block, found->second.size);
  if (entry.thread().ignoresAccesses == 0 && Binaries::isInstrumented(entry.thread().lastCall))
    shadow.release(bytes, entry.site());
  else
    shadow.clear(bytes);
  state.blocks.erase(found);
  state.forgetObjects(bytes);
}

void deallocate(void* block, Pc caller) {
  if (block == nullptr) return;
  const Entry entry(caller);
  if (entry) retire(entry, block);
  libcFree(block);
}

void* reallocate(void* block, std::size_t size, Pc caller) {
  Entry entry(caller);
  void* const moved = libcRealloc(block, size);
  const bool isFreed = moved == nullptr && block != nullptr && size == 0;
  if (entry && (moved != nullptr || isFreed)) retire(entry, block);
  return isFreed ? nullptr : adopt(entry, moved, size);
}

/// Then the other forms of `new` and `delete` must reach the program's, as the standard library's do.
bool programReplacesNew() {
  static constinit std::optional<bool> replaces;
  if (!replaces) {
    const Binary* const own = Binaries::holding(addressOf(&shadow));
    replaces = std::ranges::any_of(
        std::array{"_Znwm", "_ZdlPv", "_ZnwmSt11align_val_t"},
        [&](const char* name) { return Binaries::holding(addressOf(dlsym(RTLD_DEFAULT, name))) != own; });
  }
  return *replaces;
}

bool isOwnCall() { return hot.isInside.load(std::memory_order_relaxed) || theRuntime == nullptr; }

void forgetPages(Address start, std::size_t size, bool areShared = false) {
  const Entry entry({});
  if (!entry) return;
  const Bytes pages{start, (size + pageBytes - 1) / pageBytes * pageBytes};
  runtime().forget(pages);
  if (areShared) runtime().sharedPages.push_back(pages);
}

}  // namespace

EXPORTED(void*, malloc, std::size_t size) { return allocate(size, usualAlignment, CALLER); }
EXPORTED(void*, memalign, std::size_t alignment, std::size_t size) {
  return allocate(size, alignment, CALLER);
}
EXPORTED(void*, aligned_alloc, std::size_t alignment, std::size_t size) {
  return allocate(size, alignment, CALLER);
}
EXPORTED(void*, valloc, std::size_t size) { return allocate(size, pageBytes, CALLER); }
EXPORTED(void*, pvalloc, std::size_t size) {
  return allocate(std::max(size, (size + pageBytes - 1) / pageBytes * pageBytes), pageBytes, CALLER);
}
EXPORTED(int, posix_memalign, void** result, std::size_t alignment, std::size_t size) {
  if (!std::has_single_bit(alignment) || alignment < sizeof(Address)) return EINVAL;
  void* const block = allocate(size, alignment, CALLER);
  if (block == nullptr) return ENOMEM;
  *result = block;
  return 0;
}
EXPORTED(void*, calloc, std::size_t count, std::size_t size) {
  Entry entry(CALLER);
  void* const block = adopt(entry, libcCalloc(count, size), count * size);
  // The zeros are a write, but a large block's would cost its whole shadow.
  if (entry && block != nullptr) entry.access(bytesAt(block, std::min(count * size, pageBytes)), Use::Write);
  return block;
}
EXPORTED(void*, realloc, void* block, std::size_t size) { return reallocate(block, size, CALLER); }
EXPORTED(void*, reallocarray, void* block, std::size_t count, std::size_t size) {
  std::size_t total = 0;
  return reallocate(block, __builtin_mul_overflow(count, size, &total) ? ~std::size_t{0} : total, CALLER);
}
EXPORTED(void, free, void* block) { deallocate(block, CALLER); }

// `new` and `delete` are interposed for their callers' lines. The standard library's own deal with failure.
// The last two arguments are an alignment and `std::nothrow`, as far as each form has them.
#define NEW_FORM(name, alignment)                                                     \
  EXPORTED(void*, name, std::size_t size, std::size_t second, std::size_t third) {    \
    if (!isOwnCall() && programReplacesNew()) return NEXT(name)(size, second, third); \
    void* const block = allocate(size, alignment, CALLER);                            \
    return block != nullptr ? block : NEXT(name)(size, second, third);                \
  }
#define DELETE_FORM(name)                                                                                \
  EXPORTED(void, name, void* block, std::size_t second, std::size_t third) {                             \
    !isOwnCall() && programReplacesNew() ? NEXT(name)(block, second, third) : deallocate(block, CALLER); \
  }
#define FORMS(newPrefix, deletePrefix)                       \
  NEW_FORM(newPrefix, usualAlignment)                        \
  NEW_FORM(newPrefix##RKSt9nothrow_t, usualAlignment)        \
  NEW_FORM(newPrefix##St11align_val_t, second)               \
  NEW_FORM(newPrefix##St11align_val_tRKSt9nothrow_t, second) \
  DELETE_FORM(deletePrefix)                                  \
  DELETE_FORM(deletePrefix##m)                               \
  DELETE_FORM(deletePrefix##RKSt9nothrow_t)                  \
  DELETE_FORM(deletePrefix##St11align_val_t)                 \
  DELETE_FORM(deletePrefix##mSt11align_val_t)                \
  DELETE_FORM(deletePrefix##St11align_val_tRKSt9nothrow_t)
FORMS(_Znwm, _ZdlPv)
FORMS(_Znam, _ZdaPv)

#define MAP_FORM(name)                                                                                       \
  EXPORTED(void*, name, void* wanted, std::size_t size, int protection, int flags, int file, off_t offset) { \
    void* const pages = NEXT(name)(wanted, size, protection, flags, file, offset);                           \
    if (pages != MAP_FAILED) forgetPages(addressOf(pages), size, (flags & MAP_SHARED) != 0);                 \
    return pages;                                                                                            \
  }
MAP_FORM(mmap)
MAP_FORM(mmap64)

EXPORTED(int, munmap, void* pages, std::size_t size) {
  if (const Entry entry{CALLER}; entry && entry.thread().ignoresAccesses == 0 &&
                                 Binaries::isInstrumented(CALLER) &&
                                 bitsOf(addressOf(pages)) % pageBytes == 0 && size < std::size_t{1} << 40U)
    shadow.release(bytesAt(pages, size), entry.site());
  const int result = NEXT(munmap)(pages, size);
  if (result == 0) forgetPages(addressOf(pages), size);
  return result;
}

EXPORTED(void*, mremap, void* pages, std::size_t size, std::size_t newSize, int flags, void* wanted) {
  void* const moved = NEXT(mremap)(pages, size, newSize, flags, wanted);
  if (moved != MAP_FAILED && moved != pages) {
    forgetPages(addressOf(pages), size);
    forgetPages(addressOf(moved), newSize);
  }
  return moved;
}

}  // namespace fencepost::native
