#include "warp.h"

#include "arithmetic.h"
#include "threads.h"

#include <string.h>

bool lanes_stay_together;

static unsigned own_lane(void)
{
    return (unsigned)self->specials[LANEID];
}

/* Lanes can meet from different places in the code, except to learn that they are at one. */
static bool is_alike(const struct meeting *a, const struct meeting *b)
{
    if (!a->at || a->at->opcode == OP_activemask)
        return a->at == b->at;
    return a->mask == b->mask && strcmp(a->at->text, b->at->text) == 0;
}

static uint32_t lanes_present(void)
{
    uint32_t present = 0;
    EACH_LANE (lane, self->warp->live & self->meeting.mask)
        present |= (uint32_t)is_alike(&self->warp->lanes[lane]->meeting, &self->meeting) << lane;
    return present;
}

static void end_meeting(uint32_t members)
{
    struct meeting over = {.members = members};
    memset(over.values, 0xa5, sizeof over.values);
    EACH_LANE (lane, members)
        over.values[lane] = self->warp->lanes[lane]->meeting.values[lane];
    EACH_LANE (lane, members) {
        self->warp->lanes[lane]->meeting = over;
        wake(self->warp->lanes[lane]);
    }
}

uint32_t gather_active_lanes(const struct instruction *at)
{
    enum { LONG_WHILE = 200, SHORT_WHILE = 8 };
    self->meeting = (struct meeting){.at = at, .mask = ~0U};
    if (lanes_present() == 1U << own_lane()) {
        unsigned patience = lanes_stay_together ? LONG_WHILE : draw_random() % SHORT_WHILE;
        while (patience-- > 0 && lanes_present() != self->warp->live)
            let_others_run();
        end_meeting(lanes_present());
    }
    while (self->meeting.at)
        sleep_until_woken();
    return self->meeting.members;
}

static void meet(const struct instruction *at, uint32_t mask, uint64_t value)
{
    if (!(mask >> own_lane() & 1))
        reject("lane %u is not in its own mask at %s", own_lane(), at->text);
    self->meeting = (struct meeting){.at = at, .mask = mask};
    self->meeting.values[own_lane()] = value;
    while (self->meeting.at) {
        if (lanes_present() == (mask & self->warp->live))
            end_meeting(lanes_present());
        else
            sleep_until_woken();
    }
}

static uint32_t lanes_with(uint64_t value)
{
    uint32_t lanes = 0;
    EACH_LANE (lane, self->meeting.members)
        lanes |= (uint32_t)(self->meeting.values[lane] == value) << lane;
    return lanes;
}

static struct outcome shuffle(const struct instruction *at, int step, int bounds)
{
    int lane = (int)own_lane();
    int segment = bounds >> 8 & 31;
    int limit = (lane & segment) | (bounds & 31 & ~segment);
    int source = HAS(at, up)     ? lane - step
                 : HAS(at, down) ? lane + step
                 : HAS(at, bfly) ? lane ^ step
                                 : (lane & segment) | (step & ~segment);
    bool is_in_range = HAS(at, up) ? source >= limit : source <= limit;
    return (struct outcome){self->meeting.values[is_in_range ? source : lane], is_in_range};
}

static uint32_t vote(const struct instruction *at)
{
    uint32_t ayes = lanes_with(1);
    bool is_all = ayes == self->meeting.members;
    return HAS(at, ballot) ? ayes
           : HAS(at, all)  ? is_all
           : HAS(at, any)  ? ayes != 0
                           : is_all || !ayes;
}

static u16 reduce(const struct instruction *at)
{
    u16 total = self->meeting.values[own_lane()];
    EACH_LANE (lane, self->meeting.members & ~(1U << own_lane()))
        total = compute(at, at->atomic, (u16[4]){total, self->meeting.values[lane]});
    return total;
}

struct outcome run_collective(const struct instruction *at, const u16 *sources, size_t count)
{
    uint64_t value = (uint64_t)narrow(sources[0], at->opcode == OP_vote ? 1 : at->type.bits);
    if (HAS(at, abs))
        value &= INT32_MAX;
    meet(at, (uint32_t)sources[count - 1], value);
    bool all_match = lanes_with(value) == self->meeting.members;
    switch (at->opcode) {
    case OP_shfl: return shuffle(at, (int)(sources[1] & 31), (int)sources[2]);
    case OP_vote: return (struct outcome){.value = vote(at)};
    case OP_match:
        return (struct outcome){HAS(at, any) || all_match ? lanes_with(value) : 0, all_match};
    case OP_redux: return (struct outcome){.value = reduce(at)};
    default: return (struct outcome){0};
    }
}
