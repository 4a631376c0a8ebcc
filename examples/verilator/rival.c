#include "rival.h"

#include "system.h"

#include <stddef.h>

static struct axi_link *const port = &simulation.ports[1];
static struct addition (*choose_next)(void);
static struct addition addition;
static bool awaits_b, awaits_r, must_retry;

static struct channel request(void)
{
    return (struct channel){.valid = true,
                            .id = IDS_PER_MANAGER,
                            .addr = addition.address,
                            .size = (uint8_t)__builtin_ctz(addition.size),
                            .burst = ATOMRT_AXI_INCR,
                            .lock = addition.by_exclusives};
}

static unsigned first_lane(void)
{
    return addition.address % BUS_BYTES;
}

static void send_write(uint8_t atop, uint64_t value)
{
    port->aw = request();
    port->aw.atop = atop;
    port->w = (struct channel){.valid = true,
                               .last = true,
                               .data = value << 8 * first_lane(),
                               .strb = (uint8_t)(((1U << addition.size) - 1) << first_lane())};
    awaits_b = true;
}

static bool is_idle(void)
{
    return !awaits_b && !awaits_r && !must_retry;
}

void rival_clock(void)
{
    if (port->r.valid && addition.by_exclusives && awaits_r)
        send_write(0, (port->r.data >> 8 * first_lane()) + addition.addend);
    if (port->r.valid && awaits_r)
        awaits_r = port->r.valid = false;
    if (port->b.valid && awaits_b) {
        must_retry = addition.by_exclusives && port->b.resp != ATOMRT_AXI_EXOKAY;
        awaits_b = port->b.valid = false;
    }
    if (awaits_b || awaits_r || (!must_retry && !choose_next) || !system_chance(24))
        return;
    if (!must_retry)
        addition = choose_next();
    must_retry = false;
    awaits_r = true;
    if (addition.by_exclusives)
        port->ar = request();
    else
        send_write(ATOMRT_AXI_LOAD | ATOMRT_AXI_ADD, addition.addend);
}

void rival_start(struct addition (*choose)(void))
{
    choose_next = choose;
}

void rival_stop(void)
{
    choose_next = NULL;
    while (!is_idle())
        system_clock();
}
