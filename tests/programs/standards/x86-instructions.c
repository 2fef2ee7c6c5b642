// What each instruction computes, as a native run on x86-64 confirms.
// @expect: no errors
#include <assert.h>

static unsigned word = 5;
static unsigned long bits[2];
static _Alignas(16) unsigned long pair[2] = {1, 2};

int main(void) {
  unsigned old = 3;
  _Bool flag;
  __asm__ volatile("lock; xaddl %0, %1" : "+r"(old), "+m"(word) : : "memory");
  assert(old == 5 && word == 8);
  __asm__ volatile("xchg %1, %0" : "+r"(old), "+m"(word) : : "memory");
  assert(old == 8 && word == 5);
  __asm__ volatile("lock\n\tcmpxchgl %3, %1\n\tsete %0"
                   : "=qm"(flag), "+m"(word), "+a"(old)
                   : "r"(1)
                   : "memory");
  assert(!flag && old == 5);
  __asm__ volatile("lock cmpxchg %3, (%2)" : "=@ccz"(flag), "+a"(old) : "r"(&word), "r"(1) : "memory");
  assert(flag && word == 1);
  __asm__ volatile("lock decl %0; setz %1" : "+m"(word), "=q"(flag) : : "memory");
  assert(flag);
  __asm__ volatile("lock subl %2, %0" : "+m"(word), "=@ccl"(flag) : "ir"(2) : "memory");
  assert(flag && word == -2U);
  __asm__ volatile("lock andb $0x0F, %0" : "+m"(word) : : "memory");
  __asm__ volatile("movl %1, %0" : "=r"(old) : "m"(word) : "memory");
  assert(old == 0xFFFFFF0E);
  __asm__ volatile("lock negl %0; sbb %1, %1" : "+m"(word), "=r"(old) : : "memory");
  assert(word == 0xF2 && old == -1U);
  for (int i = 0; i < 2; i++) {
    __asm__ volatile("lock btsq %2, %0; setc %1" : "+m"(bits[0]), "=q"(flag) : "r"(65L) : "memory");
    assert(flag == i && bits[1] == 2);
  }
  unsigned long low = 1, high = 2;
  __asm__ volatile("lock cmpxchg16b %1; setz %0"
                   : "=q"(flag), "+m"(pair), "+a"(low), "+d"(high)
                   : "b"(3L), "c"(4L)
                   : "memory");
  assert(flag && pair[0] == 3 && pair[1] == 4);
  unsigned long before, after;
  __asm__ volatile("rdtsc; shl $32, %%rdx; or %%rdx, %0" : "=a"(before) : : "rdx");
  __asm__ volatile("rdtsc" : "=a"(low), "=d"(high));
  after = high << 32 | low;
  assert(before <= after);
}
