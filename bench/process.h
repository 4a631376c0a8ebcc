/* A runner's process and the messages to it, from linux/ or windows/. */
#ifndef ATOMRT_BENCH_PROCESS_H
#define ATOMRT_BENCH_PROCESS_H

#include "library.h"

struct channel {
    intptr_t input;
    intptr_t output;
};

bool send_whole(struct channel channel, const void *message, size_t size);
bool receive_whole(struct channel channel, void *message, size_t size);

struct process {
    intptr_t id; /* 0 once it has ended */
    struct channel channel;
};

/* The process calls `serve`, and does not outlive this one. Dies if it cannot be started. */
struct process start_process(const struct library *library, bool is_optional);
__attribute__((noreturn)) void serve(struct library library, struct channel channel,
                                     bool is_optional);

/* Where there is no fork: if start_process has started this program, goes on to `serve`. */
void serve_if_started_to(void);

/* Waits for it, or kills it. Returns its exit status, or something else above 255 or below 0. */
long end_process(struct process *process, bool kills);

#endif
