/* Operations that record what they did, and a check that such a record is linearizable. */
#ifndef TESTS_RESTARTABLE_HISTORY_H
#define TESTS_RESTARTABLE_HISTORY_H

#include "support/cases.h"

enum call { LOAD, STORE, EXCHANGE, EXCHANGE_IN_PLACE, CAS, CALLS };

/* A value is one number, repeated. No number is written twice, and NO_VALUE never. */
enum { NO_VALUE = 0, LARGEST_VALUE = 9000 };

struct event {
    uint32_t began, ended;
    uint32_t read, written;
};

void fill_value(void *value, size_t size, uint32_t number);

/* The value must be whole. */
uint32_t number_in(const void *value, size_t size);

/* Safe in a signal handler. Only a CAS uses `expected`. */
struct event record(enum call call, size_t size, void *object, uint32_t desired, uint32_t expected);

/* For the smallest numbers: the buffer in which the call that writes one gets the old value. */
extern const void *old_buffer_of[8];

/* Exact. It reorders the events, of which one must have stored the first value. */
bool is_linearizable(struct event *events, size_t count);

#endif
