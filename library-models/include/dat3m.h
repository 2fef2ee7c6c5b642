/* Lets programs that were written for Dartagnan compile. */
#pragma once

#include <genmc.h>

#define await_while(condition) while (condition)
