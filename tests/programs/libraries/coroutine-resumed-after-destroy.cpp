// destroy frees a coroutine's frame, which a resumption then reads.
// @expect: memory
// @check => use after free
#include <coroutine>

struct Task {
  struct promise_type {
    int value;

    Task get_return_object() { return {std::coroutine_handle<promise_type>::from_promise(*this)}; }

    std::suspend_always initial_suspend() { return {}; }

    std::suspend_always final_suspend() noexcept { return {}; }

    std::suspend_always yield_value(int v) {
      value = v;
      return {};
    }

    void return_void() {}

    void unhandled_exception() {}
  };

  std::coroutine_handle<promise_type> h;
};

Task count(int n) {
  for (int i = 1; i <= n; i++) co_yield i;
}

int main() {
  auto h = count(2).h;
  h.destroy();
  h();
}
