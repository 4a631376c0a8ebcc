/* inline.c is compiled by each compiler, so that its own atomics race against the library's. */
#ifndef TESTS_PORTS_INLINE_H
#define TESTS_PORTS_INLINE_H

#include "support/abi.h"

/* Adds `operand` to the object, in the way that `round` selects. Returns the old value. */
widest add_inline_first(size_t width, void *object, widest operand, unsigned long round);
widest add_inline_second(size_t width, void *object, widest operand, unsigned long round);

enum action { LOAD, STORE, EXCHANGE, SET_BITS, CLEAR_BITS };

/* On the widest integer. Each returns the old value, but a store 0. */
widest act_inline_first(enum action action, void *address, widest operand, unsigned long round);
widest act_inline_second(enum action action, void *address, widest operand, unsigned long round);

#endif
