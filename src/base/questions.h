/* What a port may ask of the system. Each folder of src/os/ answers, and leaves errno alone. */
#ifndef ATOMRT_BASE_QUESTIONS_H
#define ATOMRT_BASE_QUESTIONS_H

#include "base/base.h"

/* The word that ELF systems call AT_HWCAP, or AT_HWCAP2. 0 if the system has no such thing. */
enum capabilities { FIRST_CAPABILITIES, SECOND_CAPABILITIES };
HIDDEN unsigned long atomrt_capabilities(enum capabilities which);

#endif
