/*
 * The counters of `atomrt trace`: a temporary file of fixed size, which the tool creates and every
 * traced process maps. It lasts for one run, so it is no stored format.
 */
#ifndef ATOMRT_BASE_TRACE_LOG_H
#define ATOMRT_BASE_TRACE_LOG_H

#include "base/base.h"

#define TRACE_LOG_VARIABLE "ATOMRT_TRACE_LOG"

enum { TRACE_LOG_MAGIC = 0x65636172, MOST_TRACED_SITES = 4096, MOST_TRACED_MODULES = 256 };

/* Records and modules are entries of hash tables. Each begins with one of these, and its key. */
enum entry_state { ENTRY_EMPTY, ENTRY_FILLING, ENTRY_READY };

/* In two halves, since a CPU may have no atomic instructions for 8 bytes. */
struct tally {
    uint32_t low, high;
};

static inline uint64_t total_of(struct tally tally)
{
    return (uint64_t)tally.high << 32 | tally.low;
}

struct traced_module {
    uintptr_t state;
    char path[512];
};

/* The calls of one kind from one place. Racing threads may add the same key twice. */
struct trace_record {
    uintptr_t state;
    struct call_key {
        char function[40];
        uintptr_t size;
        uintptr_t mechanism; /* 0 if the function touches no object */
        uintptr_t module;    /* its index plus 1, or 0 if the place is unknown */
        uintptr_t offset;    /* of the call, in the module's file */
    } key;
    /* For an object on the table, and otherwise 0: */
    uint32_t lock_free_alignment; /* that would take it off, if one would */
    uint32_t widest_lock_free;    /* size */
    uint32_t is_in_shared_memory; /* and the table is private */
    struct tally calls;
} __attribute__((aligned(64)));

struct trace_log {
    uint32_t magic;
    uint32_t loads; /* of the tracing library */
    uint32_t site_count;
    struct tally uncounted; /* for want of room */
    struct traced_module modules[MOST_TRACED_MODULES];
    /* The second half keeps the probes short, and takes the calls whose place is not kept. */
    struct trace_record records[2 * MOST_TRACED_SITES];
};

#endif
