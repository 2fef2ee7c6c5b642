// The resources of <memory_resource>, by their contracts. A pool passes each block on to its upstream
// resource, so that the use of one that was given back is found.
#include <atomic>
#include <memory_resource>
#include <new>

namespace {

using std::size_t;
using std::pmr::memory_resource;

class Heap final : public memory_resource {
  void* do_allocate(size_t size, size_t alignment) override {
    return ::operator new(size, std::align_val_t(alignment));
  }
  void do_deallocate(void* block, size_t size, size_t alignment) override {
    ::operator delete(block, size, std::align_val_t(alignment));
  }
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }
};

class Empty final : public memory_resource {
  void* do_allocate(size_t /*size*/, size_t /*alignment*/) override { throw std::bad_alloc(); }
  void do_deallocate(void* /*block*/, size_t /*size*/, size_t /*alignment*/) override {}
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }
};

[[clang::no_destroy]] constinit Heap heap;
[[clang::no_destroy]] constinit Empty nothing;
constinit std::atomic<memory_resource*> usual = &heap;

/// The blocks that a resource has from upstream are a list of these.
struct Loan {
  void* block;
  size_t size;
  size_t alignment;
  Loan* next;
};

/// The library has a pointer of its own type for each list.
template <class Own>
Loan*& listIn(Own*& head) {
  return reinterpret_cast<Loan*&>(head);
}

void* borrow(Loan*& list, memory_resource& upstream, size_t size, size_t alignment) {
  void* block = upstream.allocate(size, alignment);
  auto* loan = static_cast<Loan*>(__builtin_malloc(sizeof(Loan)));
  *loan = {block, size, alignment, list};
  return list = loan, block;
}

void repayFirst(Loan*& list, memory_resource& upstream) {
  Loan* loan = list;
  list = loan->next;
  upstream.deallocate(loan->block, loan->size, loan->alignment);
  __builtin_free(loan);
}

void repay(Loan*& list, memory_resource& upstream, const void* block) {
  Loan** link = &list;
  while ((*link)->block != block) link = &(*link)->next;
  repayFirst(*link, upstream);
}

void repayAll(Loan*& list, memory_resource& upstream) {
  while (list != nullptr) repayFirst(list, upstream);
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming,
// readability-inconsistent-declaration-parameter-name)
namespace std::pmr {

memory_resource::~memory_resource() = default;
memory_resource* new_delete_resource() noexcept { return &heap; }
memory_resource* null_memory_resource() noexcept { return &nothing; }
memory_resource* get_default_resource() noexcept { return usual.load(memory_order_acquire); }
memory_resource* set_default_resource(memory_resource* resource) noexcept {
  return usual.exchange(resource == nullptr ? &heap : resource, memory_order_acq_rel);
}

monotonic_buffer_resource::~monotonic_buffer_resource() { release(); }
void monotonic_buffer_resource::_M_release_buffers() noexcept { repayAll(listIn(_M_head), *_M_upstream); }

void monotonic_buffer_resource::_M_new_buffer(size_t size, size_t alignment) {
  _M_avail = std::max(size, _M_next_bufsiz);
  _M_current_buf = borrow(listIn(_M_head), *_M_upstream, _M_avail, std::max(alignment, alignof(max_align_t)));
  _M_next_bufsiz = _S_next_bufsize(_M_avail);
}

struct __pool_resource::_BigBlock {};
__pool_resource::__pool_resource(const pool_options& options, memory_resource* upstream)
    : _M_opts(options), _M_unpooled(upstream), _M_npools(0) {}
__pool_resource::~__pool_resource() = default;

unsynchronized_pool_resource::unsynchronized_pool_resource(const pool_options& options,
                                                           memory_resource* upstream)
    : _M_impl(options, upstream) {}
unsynchronized_pool_resource::~unsynchronized_pool_resource() { release(); }
void unsynchronized_pool_resource::release() { repayAll(listIn(_M_pools), *upstream_resource()); }
void* unsynchronized_pool_resource::do_allocate(size_t size, size_t alignment) {
  return borrow(listIn(_M_pools), *upstream_resource(), size, alignment);
}
void unsynchronized_pool_resource::do_deallocate(void* block, size_t /*size*/, size_t /*alignment*/) {
  repay(listIn(_M_pools), *upstream_resource(), block);
}

synchronized_pool_resource::synchronized_pool_resource(const pool_options& options, memory_resource* upstream)
    : _M_impl(options, upstream), _M_key(0) {}
synchronized_pool_resource::~synchronized_pool_resource() { release(); }

void synchronized_pool_resource::release() {
  const lock_guard guard(_M_mx);
  repayAll(listIn(_M_tpools), *upstream_resource());
}

void* synchronized_pool_resource::do_allocate(size_t size, size_t alignment) {
  const lock_guard guard(_M_mx);
  return borrow(listIn(_M_tpools), *upstream_resource(), size, alignment);
}

void synchronized_pool_resource::do_deallocate(void* block, size_t /*size*/, size_t /*alignment*/) {
  const lock_guard guard(_M_mx);
  repay(listIn(_M_tpools), *upstream_resource(), block);
}

}  // namespace std::pmr
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming,
// readability-inconsistent-declaration-parameter-name)
