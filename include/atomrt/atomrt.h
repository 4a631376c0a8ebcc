/* Questions a program can ask the atomics runtime. See atomrt_mechanism_for(3). */
#ifndef ATOMRT_ATOMRT_H
#define ATOMRT_ATOMRT_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The release this header belongs to. */
#define ATOMRT_VERSION "0.18.0"

enum atomrt_mechanism {
    ATOMRT_NATIVE = 1,  /* an instruction of the object's own width */
    ATOMRT_WIDENED = 2, /* an instruction on the aligned block around the object */
    ATOMRT_TABLE = 3,   /* a lock; on bare metal, masked interrupts */
    ATOMRT_REFUSED = 4  /* only inside a bus window: the far side cannot make it atomic */
};

/* The release of the library that is running. */
const char *atomrt_version(void);

/* The port in use, such as "x86-64" or "generic". */
const char *atomrt_backend(void);

/* The CPU features the port found and uses, counted from 0; null after the last. */
const char *atomrt_cpu_feature(size_t index);

/* How every operation treats `size` bytes at `address`, which is never read. */
enum atomrt_mechanism atomrt_mechanism_for(size_t size, const volatile void *address);

/* "native", "widened", "table" or "refused"; "unknown" for any other value. */
const char *atomrt_mechanism_name(enum atomrt_mechanism mechanism);

/*
 * Asks that no operation on the table wait for a stopped thread, and does the slow one-time set-up.
 * Returns 1 if that then holds, and 0 otherwise. See atomrt_prepare(3).
 */
int atomrt_prepare(void);

/*
 * Makes objects on the table atomic among this user's processes that give the same name. It must
 * precede the table's first use. Returns null, or why it cannot. See atomrt_share(3).
 */
const char *atomrt_share(const char *name);

/* The process's table: "restartable", "portable" or "shared", or on bare metal "section". */
const char *atomrt_table_name(void);

/* Why it is that one, in words for people. */
const char *atomrt_table_reason(void);

/*
 * How the instance that leads the process was built: "default", "small" or "wide". It is "unknown"
 * for a release before 0.18.0, which is never wide, and "none" on bare metal.
 */
const char *atomrt_table_build(void);

#ifdef __cplusplus
}
#endif

#endif
