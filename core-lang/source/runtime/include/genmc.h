/* Lets programs that were written for GenMC compile. Its hints for pruning its search are dropped. */
#pragma once

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif
/* Executions in which the condition is false are discarded. */
void __VERIFIER_assume(bool condition);
#ifdef __cplusplus
}
#endif

#define __VERIFIER_local_write(statement) ({ statement; })
#define __VERIFIER_final_write(statement) ({ statement; })
#define __VERIFIER_final_CAS(call) ({ call; })
#define __VERIFIER_helped_CAS(call) ({ call; })
#define __VERIFIER_helping_CAS(call) ({ call; })
#define __VERIFIER_optional(statement) ({ statement; })
