/* Lets programs that were written for GenMC compile. Its hints for pruning its search are dropped. */
#pragma once

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif
/* Executions in which the condition is false are discarded. */
void __VERIFIER_assume(bool condition);
void __VERIFIER_assert(int condition);
/* Both values are explored. */
bool __VERIFIER_nondet_bool(void);

/* A few values are: see docs/library.md. */
int __VERIFIER_nondet_int(void);
unsigned __VERIFIER_nondet_uint(void);
long __VERIFIER_nondet_long(void);
unsigned long __VERIFIER_nondet_ulong(void);
short __VERIFIER_nondet_short(void);
unsigned short __VERIFIER_nondet_ushort(void);
char __VERIFIER_nondet_char(void);
unsigned char __VERIFIER_nondet_uchar(void);

void __VERIFIER_atomic_begin(void);
void __VERIFIER_atomic_end(void);

typedef struct __VERIFIER_hazard __VERIFIER_hp_t;
__VERIFIER_hp_t* __VERIFIER_hp_alloc(void);
void* __VERIFIER_hp_protect(__VERIFIER_hp_t* hazard, const volatile void* source);
void __VERIFIER_hp_clear(__VERIFIER_hp_t* hazard);
void __VERIFIER_hp_free(__VERIFIER_hp_t* hazard);
void __VERIFIER_hp_retire(void* object);

/* Spins are found without these marks, which do nothing. */
void __VERIFIER_loop_begin(void);
void __VERIFIER_loop_bound(int rounds);
void __VERIFIER_spin_start(void);
void __VERIFIER_spin_end(bool leaves);

typedef unsigned long __VERIFIER_thread_t;
__VERIFIER_thread_t __VERIFIER_spawn(void* (*routine)(void*), void* argument);
__VERIFIER_thread_t __VERIFIER_spawn_symmetric(void* (*routine)(void*), void* argument,
                                               __VERIFIER_thread_t twin);
void* __VERIFIER_join(__VERIFIER_thread_t thread);
void __VERIFIER_join_symmetric(__VERIFIER_thread_t thread);
#ifdef __cplusplus
}
#endif

#define __VERIFIER_local_write(statement) ({ statement; })
#define __VERIFIER_final_write(statement) ({ statement; })
#define __VERIFIER_final_CAS(call) ({ call; })
#define __VERIFIER_helped_CAS(call) ({ call; })
#define __VERIFIER_helping_CAS(call) ({ call; })
#define __VERIFIER_optional(statement) ({ statement; })
