#include "array.h"

#include "base/bytes.h"
#include "system.h"

#include <string.h>

struct layout lay_out_arrays(struct work work, size_t lock_room)
{
    size_t stride = round_up(work.object.offset + work.object.size + lock_room,
                             work.placement == PLACEMENT_PAGES ? PAGE : LINE);
    /* An even number of lines, since some CPUs fetch them in pairs. */
    uint64_t size = (uint64_t)stride * round_up(work.array_length, 2);
    return work.placement == PLACEMENT_SHARED ? (struct layout){stride, 0, size}
                                              : (struct layout){stride, size, size * work.threads};
}

uint64_t array_memory(struct work work, size_t lock_room)
{
    return lay_out_arrays(work, lock_room).size +
           (uint64_t)work.threads * count_picks(work) * sizeof(struct pick);
}

/* The objects that a worker zeroes and checks: all of its own array, or a part of a shared one. */
struct share {
    unsigned char *first, *end;
};

static struct share share_of(const struct loop *loop, unsigned worker)
{
    uint64_t length = loop->work.array_length;
    unsigned parts = loop->work.placement == PLACEMENT_SHARED ? loop->work.threads : 1;
    unsigned part = worker % parts;
    return (struct share){object_at(loop, (size_t)(length * part / parts)),
                          object_at(loop, (size_t)(length * (part + 1) / parts))};
}

void prepare_array(struct loop *loop, unsigned worker)
{
    struct share share = share_of(loop, worker);
    memset(share.first - loop->work.object.offset, 0, (size_t)(share.end - share.first));
    draw_picks(loop->work, worker, loop->picks);
}

struct findings check_array(const struct loop *loop, unsigned worker, uint64_t operations)
{
    size_t size = loop->work.object.size;
    bool adds = loop->work.call == CALL_ADD;
    struct findings findings = {.balance = adds ? loop->turn : 0};
    struct share share = share_of(loop, worker);
    for (const unsigned char *object = share.first; object < share.end; object += loop->stride)
        if (adds)
            findings.balance -= (uint64_t)read_value(size, object);
        else
            findings.is_torn |= !is_whole(object, size);
    /* No value that is written is zero. */
    for (size_t i = 0; !adds && i < operations && i < loop->pick_count; i++)
        if (loop->picks[i].writes)
            findings.misses_write |= *object_at(loop, loop->picks[i].index) == 0;
    return findings;
}
