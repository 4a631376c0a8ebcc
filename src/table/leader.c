#include "table/leader.h"

#include "os/instances.h"

struct election {
    const struct leader *candidate;
    const struct leader *leader;
    bool is_alone;
};

static const struct leader *settle(struct instance *instance, const struct leader *proposed)
{
    /* Release and acquire hand over the leader's relocated function table. */
    word_replace(&instance->leader, 0, (uintptr_t)proposed, ORDER_ACQ_REL);
    return word_load(&instance->leader, ORDER_ACQUIRE);
}

static COLD void elect(void *data)
{
    struct election *election = data;
    struct search search = atomrt_search_instances();
    struct instance *first = search.first_instance ? search.first_instance : &atomrt_this_instance;
    /*
     * Racing instances meet at the first one's pointer. Filling it in also ends the search of an
     * instance of release 0.1.0 there, before it can misread a note that has been moved.
     */
    const struct leader *leader = search.leader ? search.leader : election->candidate;
    election->leader = settle(&atomrt_this_instance, settle(first, leader));
    election->is_alone = election->leader == election->candidate && first == &atomrt_this_instance;
}

/* A leader that no other instance points to can still be unloaded. */
static COLD void pin(void *data)
{
    const struct election *election = data;
    if (!election->is_alone)
        election->leader->stay_loaded();
}

COLD const struct leader *atomrt_elect_leader(const struct leader *candidate)
{
    struct election election = {.candidate = candidate};
    atomrt_hold_instances(elect, pin, &election);
    return election.leader;
}
