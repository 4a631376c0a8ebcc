/* Timing one thread's operations while another thread's write to the object is held up. */
#ifndef ATOMRT_BENCH_HINDRANCE_H
#define ATOMRT_BENCH_HINDRANCE_H

#include "loops.h"
#include "sample.h"

/* Whether this process may use the real-time priorities that inversion needs. */
bool can_invert_priorities(void);

/* Returns false if a thread hung, as run_team does. */
bool time_hindered(struct loop *timed, struct loop *writer, int64_t duration,
                   struct sample *sample);

#endif
