// A spurious wake-up is harmless only if it leaves the thread as it was. Each macro makes it count.
#include <pthread.h>
#include <semaphore.h>

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
sem_t wakeUps;
int ready;

void waitOnce(void) {
  if (!ready) pthread_cond_wait(&changed, &mutex);
}
void (*volatile helper)(void) = waitOnce;

void* other(void* unused) {
  pthread_mutex_lock(&mutex);
  ready = 1;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&mutex);

  return unused;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, other, 0);
  sem_init(&wakeUps, 0, 0);
  pthread_mutex_lock(&mutex);
#ifdef TWICE
  helper();
  helper();
#else
  while (!ready) {
    pthread_cond_wait(&changed, &mutex);
#ifdef POSTS
    sem_post(&wakeUps);
#endif
  }
#endif
  pthread_mutex_unlock(&mutex);

  pthread_join(thread, 0);
}
