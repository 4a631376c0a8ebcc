/*
 * What a port's restartable sequences work on. If the kernel preempts a thread inside a sequence,
 * or gives it a signal, the thread resumes at the sequence's abort address instead.
 */
#ifndef ATOMRT_BASE_SEQUENCE_H
#define ATOMRT_BASE_SEQUENCE_H

#include "base/base.h"

/* The start of Linux's struct rseq, which the C library registers for each thread. */
struct restart_area {
    uint32_t unused;
    int32_t cpu;         /* negative unless registered */
    uint64_t descriptor; /* of the sequence that the thread is in */
};

/* If every guard holds its value: copy, and then commit by storing `value` to `word`. */
struct guarded_copy {
    struct {
        const uintptr_t *word;
        uintptr_t value;
    } guards[3];
    void *to;
    const void *from;
    size_t size;
    uintptr_t *word;
    uintptr_t value;
};

/* How far a write got in its one sequence. */
enum reach { REACHED_NOTHING, REACHED_PUBLICATION, REACHED_COMMIT };

/*
 * The operands of such a write. The slot begins with its owner, and at `target` has three words for
 * the copy: the inverted destination, the size and the inverted source.
 */
// clang-format off
#define WRITE_OPERANDS(its_area, its_slot, its_owner, its_stamp, its_to, its_from, its_size) \
    [area] "r"(its_area), [slot] "r"(its_slot), [self] "r"(its_owner), [stamp] "r"(its_stamp), \
    [to] "r"(its_to), [from] "r"(its_from), [size] "r"(its_size), \
    [sequence] "i"(offsetof(__typeof__(*(its_slot)), sequence)), \
    [target] "i"(offsetof(__typeof__(*(its_slot)), job.target))

/* The last `tail` of `count` chunks end with the object. Operands past those go unused. */
#define CHUNK_OPERANDS(class, count, its_tail, chunks) \
    [tail] "i"(its_tail), \
    [chunk0] class((chunks)[0]), [chunk1] class((chunks)[1]), \
    [chunk2] class((chunks)[2 % (count)]), [chunk3] class((chunks)[3 % (count)]), \
    [chunk4] class((chunks)[4 % (count)]), [chunk5] class((chunks)[5 % (count)]), \
    [chunk6] class((chunks)[6 % (count)]), [chunk7] class((chunks)[7 % (count)])

#define EACH_OF_EIGHT(X, ...) \
    X(__VA_ARGS__, 0) X(__VA_ARGS__, 1) X(__VA_ARGS__, 2) X(__VA_ARGS__, 3) \
    X(__VA_ARGS__, 4) X(__VA_ARGS__, 5) X(__VA_ARGS__, 6) X(__VA_ARGS__, 7)
// clang-format on

#endif
