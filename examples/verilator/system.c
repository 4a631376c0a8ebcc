#include "system.h"

#include "rival.h"

#include <assert.h>
#include <string.h>

struct system simulation = {.seed = 1};

/* The two sides of the RTL. */
static struct axi_link upstream, downstream;

bool system_chance(unsigned odds)
{
    simulation.seed = simulation.seed * 1664525U + 1013904223U;
    return (simulation.seed >> 16) % odds == 0;
}

static bool stalls(void)
{
    return system_chance(3);
}

static bool is_taken(const struct channel *channel)
{
    return channel->valid && channel->ready;
}

/* The interconnect. W has no ID, so it follows the order in which AW was passed on. */

static unsigned w_order; /* a bit for each write, the oldest lowest, that tells its port */
static unsigned writes_without_data;

static bool pass_on(struct channel *from, struct channel *to)
{
    if (!from->valid || to->valid || stalls())
        return false;
    *to = *from;
    from->valid = false;
    return true;
}

static void arbitrate(void)
{
    unsigned port = system_chance(2);
    struct axi_link *ports = simulation.ports;
    if (pass_on(&ports[port].aw, &upstream.aw))
        w_order |= port << writes_without_data++;
    if (writes_without_data && pass_on(&ports[w_order & 1].w, &upstream.w) && upstream.w.last) {
        w_order >>= 1;
        writes_without_data--;
    }
    pass_on(&ports[port].ar, &upstream.ar);
    upstream.b.ready = !ports[0].b.valid && !ports[1].b.valid && !stalls();
    upstream.r.ready = !ports[0].r.valid && !ports[1].r.valid && !stalls();
}

static void route(void)
{
    upstream.aw.valid &= !upstream.aw.ready;
    upstream.w.valid &= !upstream.w.ready;
    upstream.ar.valid &= !upstream.ar.ready;
    if (is_taken(&upstream.b))
        simulation.ports[upstream.b.id / IDS_PER_MANAGER].b = upstream.b;
    if (is_taken(&upstream.r))
        simulation.ports[upstream.r.id / IDS_PER_MANAGER].r = upstream.r;
}

/* The memory, which knows nothing of atomics or exclusives. */

static struct channel write_under_way, read_under_way;

static unsigned char *line_of(const struct channel *request)
{
    assert(request->addr % MEMORY_ADDRESS < MEMORY_BYTES && request->len == 0);
    return simulation.memory + (request->addr % MEMORY_ADDRESS & ~(BUS_BYTES - 1U));
}

static void offer_memory(void)
{
    bool is_writing = write_under_way.valid || downstream.b.valid;
    bool is_reading = read_under_way.valid || downstream.r.valid;
    bool is_busy = (is_writing || is_reading) && !simulation.reads_pass_writes;
    bool prefers_reads = system_chance(2);
    downstream.aw.ready = !is_busy && !is_writing && !prefers_reads;
    downstream.ar.ready = !is_busy && !is_reading && prefers_reads;
    downstream.w.ready = write_under_way.valid && !stalls();
    if (pass_on(&read_under_way, &downstream.r)) {
        memcpy(&downstream.r.data, line_of(&downstream.r), BUS_BYTES);
        downstream.r.last = true;
    }
}

static void update_memory(void)
{
    downstream.b.valid &= !downstream.b.ready;
    downstream.r.valid &= !downstream.r.ready;
    if (is_taken(&downstream.w)) {
        for (unsigned lane = 0; lane < BUS_BYTES; lane++)
            if (downstream.w.strb >> lane & 1)
                line_of(&write_under_way)[lane] = (unsigned char)(downstream.w.data >> 8 * lane);
        downstream.b = (struct channel){.valid = true, .id = write_under_way.id};
        write_under_way.valid = false;
    }
    if (is_taken(&downstream.aw))
        write_under_way = downstream.aw;
    if (is_taken(&downstream.ar))
        read_under_way = downstream.ar;
}

void system_clock(void)
{
    rival_clock();
    arbitrate();
    offer_memory();
    adapter_clock(&upstream, &downstream);
    route();
    update_memory();
    simulation.cycles++;
}

/* atomrt's transport. The driver runs one of these at a time, so they need no lock. */

static bool put(struct channel *slot, struct channel transfer)
{
    transfer.valid = true;
    return pass_on(&transfer, slot);
}

static bool exclusive_writes[IDS_PER_MANAGER];

static bool put_aw(void *port, const struct atomrt_axi_aw *aw)
{
    exclusive_writes[aw->id] = aw->lock;
    return put(&((struct axi_link *)port)->aw, (struct channel){.id = aw->id,
                                                                .addr = aw->addr,
                                                                .len = aw->len,
                                                                .size = aw->size,
                                                                .burst = aw->burst,
                                                                .lock = aw->lock,
                                                                .atop = aw->atop});
}

static bool put_w(void *port, const struct atomrt_axi_w *w)
{
    struct channel beat = {.strb = w->strb[0], .last = w->last};
    memcpy(&beat.data, w->data, BUS_BYTES);
    return put(&((struct axi_link *)port)->w, beat);
}

static bool put_ar(void *port, const struct atomrt_axi_ar *ar)
{
    return put(&((struct axi_link *)port)->ar, (struct channel){.id = ar->id,
                                                                .addr = ar->addr,
                                                                .len = ar->len,
                                                                .size = ar->size,
                                                                .burst = ar->burst,
                                                                .lock = ar->lock});
}

static bool take_b(void *port, struct atomrt_axi_b *b)
{
    struct channel beat = {0};
    if (!pass_on(&((struct axi_link *)port)->b, &beat))
        return false;
    *b = (struct atomrt_axi_b){.id = beat.id, .resp = beat.resp};
    simulation.lost_exclusives += exclusive_writes[beat.id] && beat.resp == ATOMRT_AXI_OKAY;
    return true;
}

/* Every poll comes here, so this is where time passes. */
static bool take_r(void *port, struct atomrt_axi_r *r)
{
    struct channel beat = {0};
    system_clock();
    if (!pass_on(&((struct axi_link *)port)->r, &beat))
        return false;
    *r = (struct atomrt_axi_r){.id = beat.id, .resp = beat.resp, .last = beat.last};
    memcpy(r->data, &beat.data, BUS_BYTES);
    return true;
}

enum { UP_TO_A_WORD = 1 | 2 | 4 | 8 };

const struct atomrt_axi_subordinate system_features = {.ar = put_ar,
                                                       .store_sizes = UP_TO_A_WORD,
                                                       .load_sizes = UP_TO_A_WORD,
                                                       .swap_sizes = UP_TO_A_WORD,
                                                       .operations =
                                                           ATOMRT_AXI_LITTLE_ENDIAN_OPERATIONS,
                                                       .exclusive_sizes = UP_TO_A_WORD,
                                                       .plain_size = BUS_BYTES};

enum atomrt_bus_status system_connect(struct atomrt_axi *axi,
                                      const struct atomrt_axi_subordinate *features)
{
    struct atomrt_axi_config config = {.aw = put_aw,
                                       .w = put_w,
                                       .b = take_b,
                                       .r = take_r,
                                       .context = &simulation.ports[0],
                                       .bus_bytes = BUS_BYTES,
                                       .id_bits = 3,
                                       .id_count = IDS_PER_MANAGER};
    enum atomrt_bus_status status = atomrt_axi_init(axi, &config);
    return status == ATOMRT_BUS_OK ? atomrt_axi_declare(axi, features) : status;
}
