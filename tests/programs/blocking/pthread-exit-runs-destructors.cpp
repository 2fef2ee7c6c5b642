// pthread_exit unwinds the stack, so the guard releases the mutex.
// @expect: no errors
#include <mutex>
#include <pthread.h>
#include <thread>

std::mutex m;

int main() {
  std::thread([] {
    std::lock_guard g(m);
    pthread_exit(nullptr);
  }).join();
  m.lock();
  m.unlock();
}
