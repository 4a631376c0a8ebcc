/* mbarrier, by the PTX manual. What that leaves undefined fails the test. */
#ifndef TESTS_PTX_MBARRIER_H
#define TESTS_PTX_MBARRIER_H

#include "module.h"

/* Returns a state, or a wait's answer. `operand` is the one after the address, or else 1. */
uint64_t run_mbarrier(const struct instruction *at, uint64_t address, uint64_t operand);

uint32_t pending_count(uint64_t state);

#endif
