// Never ends, and leaves a grandchild in another session, whose process id it writes to the file `child`.
#include <stdio.h>
#include <unistd.h>

int main(void) {
  if (fork() == 0) {
    setsid();
    if (fork() != 0) _exit(0);
    fprintf(fopen("child", "w"), "%d", getpid());
    fflush(0);
  }
  for (;;) sleep(1);
}
