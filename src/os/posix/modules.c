/*
 * FreeBSD's and NetBSD's loaders hold a lock during a callback of dl_iterate_phdr, so none here
 * calls the loader. They drop their locks during constructors, so another thread may unload an
 * instance at any moment of the election, unless it is held by a handle.
 */
#include "os/elf/modules.h"

#include "os/kernel.h"

#include <dlfcn.h>
#include <string.h>

enum { LONGEST_PATH = 1024, UNLOADING_NAP_NS = 1000 * 1000, UNLOADING_NAPS = 100 };

struct place {
    struct instance *instance; /* null if no module has the one that was wanted */
    bool is_permanent;
    char path[LONGEST_PATH]; /* empty if too long */
};

enum wanted { FIRST_INSTANCE, THIS_INSTANCE };

struct inquiry {
    enum wanted wanted;
    struct place *place;
    bool is_past_program;
};

static COLD int look_in_module(struct dl_phdr_info *info, size_t size, void *data)
{
    struct inquiry *inquiry = data;
    struct place *place = inquiry->place;
    struct module module = module_of(info);
    struct search search = {0};
    (void)size;
    if (inquiry->wanted == FIRST_INSTANCE)
        atomrt_search_module(&search, &module);
    else if (has_this_instance(&module))
        search.first_instance = &atomrt_this_instance;
    place->instance = search.first_instance;
    if (!place->instance) {
        inquiry->is_past_program = true;
        return 0;
    }
    place->is_permanent = !inquiry->is_past_program || is_never_deleted(&module);
    if (info->dlpi_name && strlen(info->dlpi_name) < sizeof place->path)
        strcpy(place->path, info->dlpi_name);
    return 1;
}

static COLD void locate(enum wanted wanted, struct place *place)
{
    *place = (struct place){0};
    dl_iterate_phdr(look_in_module, &(struct inquiry){wanted, place, false});
}

static void *reopen(const struct place *place, int flags)
{
    return *place->path ? dlopen(place->path, RTLD_LAZY | RTLD_NOLOAD | flags) : NULL;
}

/* Returns the handle, or null if none is needed or to be had. */
static void *hold_first_instance(void)
{
    struct place place;
    for (unsigned naps = 0; naps < UNLOADING_NAPS; naps++) {
        locate(FIRST_INSTANCE, &place);
        struct instance *first = place.instance;
        if (!first || first == &atomrt_this_instance || place.is_permanent || !*place.path)
            break;
        void *handle = reopen(&place, 0);
        locate(FIRST_INSTANCE, &place);
        if (handle && place.instance == first)
            return handle;
        if (handle)
            dlclose(handle);
        /* FreeBSD still lists a module whose destructors have begun, but does not open it. */
        atomrt_sleep_for(UNLOADING_NAP_NS);
    }
    return NULL;
}

/* A leader that is not the first instance has been pinned, so one handle is enough. */
COLD void atomrt_hold_instances(void (*elect)(void *data), void (*pin)(void *data), void *data)
{
    void *handle = hold_first_instance();
    elect(data);
    pin(data);
    if (handle)
        dlclose(handle);
}

COLD struct search atomrt_search_instances(void)
{
    struct search search = {0};
    atomrt_search_listed_modules(&search);
    return search;
}

COLD bool atomrt_module_is_permanent(void)
{
    struct place own;
    locate(THIS_INSTANCE, &own);
    return own.is_permanent;
}

COLD void atomrt_pin_module(void)
{
    struct place own;
    locate(THIS_INSTANCE, &own);
    if (!own.is_permanent)
        reopen(&own, RTLD_NODELETE);
}
