/*
 * One request at a time through one command buffer, since there is one return slot. The NoC reports
 * no errors, so all that can go wrong is a time-out. The next issue then waits for the lost request
 * first, or its late result would pass for the new one's.
 *
 * A response shows in two counters, and other code can move either. So a request is sent only when
 * its ID's counter is at rest, and is over when that is at rest again and a response has come.
 */
#include "niu.h"

static void put(const struct niu *self, uint32_t offset, uint32_t value)
{
    self->write(self->bus.context, self->buffer + offset, value);
}

static bool is_busy(const struct niu *self)
{
    return get(self, self->buffer + layout_of(self->chip)->send) & 1;
}

/*
 * By the request under way. No atomic has an upper half to its command, and only a multicast has an
 * exclusion. Tenstorrent's simulator stops at an access to either.
 */
static bool is_used(const struct niu *self, uint32_t offset)
{
    if (self->chip == ATOMRT_NOC_WORMHOLE)
        return offset != TARGET_HI && offset != RETURN_HI && offset <= layout_of(self->chip)->data;
    return offset != COMMAND_UPPER && (offset != BROADCAST_EXCLUDE || self->is_multicast);
}

/* tt-metal sets some registers once and relies on them ever after. */
static void exchange_saved_registers(struct niu *self, bool restore)
{
    for (uint32_t offset = 0; self->shared_response_count && offset < 4 * BUFFER_WORDS;
         offset += 4) {
        if (!is_used(self, offset))
            continue;
        if (restore)
            put(self, offset, self->saved[offset / 4]);
        else
            self->saved[offset / 4] = get(self, self->buffer + offset);
    }
}

static uint32_t control_for(const struct atomrt_noc_request *request)
{
    uint32_t control = IS_ATOMIC | (request->posted ? 0 : WANTS_RESPONSE);
    if (request->has_static_channel)
        control |= HAS_STATIC_CHANNEL | (uint32_t)request->static_channel << CHANNEL_SHIFT;
    if (request->multicast)
        control |= IS_BROADCAST | (request->reserves_path ? RESERVES_PATH : 0) |
                   (request->y_major ? IS_Y_MAJOR : 0) |
                   (request->includes_sender ? INCLUDES_SENDER : 0);
    return control;
}

/* Writes every register each time: Wormhole overwrites coordinates when it translates them. */
static void send(const struct niu *self, const struct atomrt_noc_request *request)
{
    const struct layout *layout = layout_of(self->chip);
    uint32_t tiles = tile_of(request->address);
    if (request->multicast)
        tiles |= (request->start_x | (uint32_t)request->start_y << COORDINATE_BITS) << TILE_BITS;
    put(self, TARGET_LO, (uint32_t)request->address);
    put(self, RETURN_LO, self->return_slot);
    if (self->chip == ATOMRT_NOC_BLACKHOLE) {
        put(self, TARGET_MID, 0);
        put(self, RETURN_MID, 0);
    }
    if (is_used(self, BROADCAST_EXCLUDE))
        put(self, BROADCAST_EXCLUDE, 0);
    put(self, layout->target_tile, tiles << layout->tile_shift);
    put(self, layout->return_tile, self->own_tile << layout->tile_shift);
    put(self, PACKET_TAG, self->transaction_id << TAG_SHIFT);
    put(self, CONTROL, control_for(request));
    put(self, COMMAND, request->command);
    put(self, layout->data, request->data);
    put(self, layout->send, 1);
}

/* Returns whether the request under way has finished. */
static bool make_progress(struct niu *self)
{
    /* This read also keeps the counters' from overtaking the write that sent the request. */
    if (self->phase == LEAVING) {
        if (is_busy(self))
            return false;
        exchange_saved_registers(self, true);
        self->phase = TRAVELLING;
    }
    if (self->responses_due == 0)
        return true;
    if (get(self, self->base + RESPONSES_RECEIVED) - self->responses_before < self->responses_due)
        return false;
    if (!self->is_multicast)
        return outstanding_count(self) == self->resting_count;
    /* Every recipient answers, which leaves the ID's own counter meaningless. */
    self->write(self->bus.context, self->base + layout_of(self->chip)->clear_outstanding,
                1U << self->transaction_id);
    self->resting_count = 0;
    return true;
}

/* Whether the counters will tell this request's responses from any other. */
static bool counters_are_ready(struct niu *self, const struct atomrt_noc_request *request)
{
    if (request->posted)
        return true;
    self->responses_before = get(self, self->base + RESPONSES_RECEIVED);
    /*
     * None of tt-metal's atomics may be on its way if only responses are counted. Nor with its own
     * ID of 0, where one would make a counter that has wrapped to -1 look at rest.
     */
    if (self->shared_response_count && (request->multicast || self->transaction_id == 0) &&
        (int32_t)(*self->shared_response_count - self->responses_before) > 0)
        return false;
    return request->multicast || outstanding_count(self) == self->resting_count;
}

static bool try_to_issue(struct bus *bus, void *argument, enum atomrt_bus_status *status)
{
    struct niu *self = (struct niu *)bus;
    const struct atomrt_noc_request *request = argument;
    if (self->phase != IDLE) {
        self->is_unowned = self->is_unowned || atomrt_bus_take(&self->is_abandoned);
        if (!self->is_unowned || !make_progress(self))
            return false;
        self->phase = IDLE;
    }
    if (is_busy(self) || !counters_are_ready(self, request))
        return false;

    self->phase = LEAVING;
    self->is_unowned = false;
    self->is_multicast = request->multicast;
    self->responses_due = request->posted ? 0 : request->multicast ? request->recipients : 1;
    self->has_result =
        !request->posted && !request->multicast && request->command >> OPCODE_SHIFT != ACCUMULATE;
    if (self->shared_response_count)
        *self->shared_response_count += self->responses_due;
    exchange_saved_registers(self, false);
    send(self, request);
    *status = ATOMRT_BUS_OK;
    return true;
}

static bool try_to_finish(struct bus *bus, void *old, enum atomrt_bus_status *status)
{
    struct niu *self = (struct niu *)bus;
    *status = self->phase == IDLE ? ATOMRT_BUS_INVALID : ATOMRT_BUS_OK;
    if (self->phase == IDLE)
        return true;
    if (!make_progress(self))
        return false;
    /* Blackhole's cores have a data cache that the NoC's write does not invalidate. */
    atomrt_bus_fence();
    if (old && self->has_result)
        *(uint32_t *)old = get(self, self->return_slot);
    /* An await that timed out may be tried again. */
    atomrt_bus_take(&self->is_abandoned);
    self->phase = IDLE;
    return true;
}

EXPORT enum atomrt_bus_status atomrt_noc_issue(struct atomrt_noc *noc,
                                               const struct atomrt_noc_request *request)
{
    struct niu *self = (struct niu *)noc;
    if (!reaches(&self->bus, request->address) ||
        !atomrt_noc_is_documented(self->chip, request->command, request->address))
        return ATOMRT_BUS_REFUSED;
    bool is_good_channel = request->multicast ? request->static_channel / 2 == 2
                                              : request->static_channel < UNICAST_CHANNELS;
    bool is_good_rectangle = (request->start_x | request->start_y) <= COORDINATE_MASK &&
                             (request->posted || request->recipients);
    if ((request->has_static_channel && !is_good_channel) ||
        (request->multicast && !is_good_rectangle))
        return ATOMRT_BUS_INVALID;
    return atomrt_bus_poll(&self->bus, try_to_issue, (void *)request);
}

EXPORT enum atomrt_bus_status atomrt_noc_await(struct atomrt_noc *noc, uint32_t *old)
{
    struct niu *self = (struct niu *)noc;
    enum atomrt_bus_status status = atomrt_bus_poll(&self->bus, try_to_finish, old);
    if (status == ATOMRT_BUS_TIMEOUT)
        atomrt_bus_raise(&self->is_abandoned);
    return status;
}
