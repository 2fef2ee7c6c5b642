// It takes a number of threads as its argument, and reads what each adds. More than one race.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static int step, total;

static void* add(void* unused) { return total += step, unused; }

int main(int count, char** words) {
  if (count != 2) return puts("usage: add THREADS"), WANTED;
  if (scanf("step %d", &step) != 1) return 2;
  pthread_t threads[2];
  for (int i = 0; i < atoi(words[1]); i++) pthread_create(&threads[i], 0, add, 0);
  for (int i = 0; i < atoi(words[1]); i++) pthread_join(threads[i], 0);
  printf("%d\n", total);
}
