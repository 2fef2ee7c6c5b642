// An awaiter dies when its coroutine goes on ([expr.await]), so `await_suspend` must not use it after handing
// the coroutine to another thread.
// @expect: no errors
// @check
// @check --no-expect -- -DLATE => data race
#include <coroutine>
#include <thread>

std::thread worker;
int hops;

struct Task {
  struct promise_type {
    Task get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};

struct Hop {
  int cost;
  bool await_ready() { return false; }
  void await_suspend(std::coroutine_handle<> handle) {
    hops += cost;
    worker = std::thread([handle] { handle.resume(); });
#ifdef LATE
    hops += cost;
#endif
  }
  void await_resume() {}
};

Task run() { co_await Hop{1}; }

int main() {
  run();
  worker.join();
}
