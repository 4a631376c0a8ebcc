/* What a user might do about a traced run, and what the run could not show. */
#include "tools/atomrt/findings.h"
#include "tools/common.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Takes `text` over. Sites come busiest first, so a repeated text is dropped. */
static void advise(struct findings *findings, const char *kind, const struct calls *site,
                   char *text)
{
    for (size_t i = 0; i < findings->advice_count; i++)
        if (strcmp(findings->advice[i].text, text) == 0) {
            free(text);
            return;
        }
    findings->advice = grow_array(findings->advice, findings->advice_count, sizeof(struct advice));
    findings->advice[findings->advice_count++] = (struct advice){kind, text, site};
}

static void advise_on_the_run(struct findings *findings)
{
    bool is_hidden = findings->obstacle.text && findings->obstacle.hides_calls;
    if (is_hidden)
        advise(findings, "untraceable", NULL,
               format_text("%s %s. Those calls cannot be traced.", findings->program,
                           findings->obstacle.text));
    if (findings->is_still_running)
        advise(findings, "still-running", NULL,
               format_text("Some of its processes still run, and their later calls are missing."));
    for (size_t i = 0; i < findings->sites.count; i++)
        if (!findings->sites.items[i].module)
            advise(findings, "unnamed", NULL,
                   format_text("Some calls have no site: there were too many, or their code is in "
                               "no file, or /proc could not be read. Without /proc, objects in "
                               "shared memory go unnoticed too."));
    if (findings->uncounted)
        advise(findings, "overflow", NULL,
               format_text("There were too many kinds of call, and %" PRIu64
                           " calls are in no row.",
                           findings->uncounted));
    if (findings->total == 0 && !is_hidden && !findings->is_still_running)
        advise(findings, "no-calls", NULL,
               format_text("%s, so atomrt makes no difference to this run.%s",
                           findings->loads ? "libatomic.so.1 was loaded but never called"
                                           : "No process loaded the tracing libatomic.so.1",
                           findings->loads
                               ? ""
                               : " But a child that is static, has an RPATH, runs as another user "
                                 "or clears its environment would not be seen."));
}

static void advise_on_lock_freedom(struct findings *findings, const struct calls *site)
{
    size_t size = site->record->key.size;
    size_t alignment = site->record->lock_free_alignment;
    size_t widest = site->record->widest_lock_free;
    if (alignment)
        advise(findings, "alignment", site,
               format_text("An object of %zu bytes takes a lock because of its address. Aligned to "
                           "%zu bytes, it would be lock-free.",
                           size, alignment));
    /* A larger one is unlikely to shrink that far. */
    else if (size > widest && size <= 2 * widest)
        advise(findings, "size", site,
               format_text("An object of %zu bytes takes a lock because of its size. At %zu bytes, "
                           "and aligned to that, it would be lock-free.",
                           size, widest));
}

void add_advice(struct findings *findings)
{
    const struct calls *sites = findings->sites.items;
    advise_on_the_run(findings);
    for (size_t i = 0; i < findings->sites.count; i++)
        if (sites[i].is_in_shared_memory)
            advise(findings, "shared-memory", &sites[i],
                   format_text("An object of %zu bytes lies in shared memory, but its lock is "
                               "private to each process. If two processes use it, values tear and "
                               "updates are lost. Use 'atomrt run --share'.",
                               (size_t)sites[i].record->key.size));
    for (size_t i = 0; i < findings->sites.count; i++)
        advise_on_lock_freedom(findings, &sites[i]);
}
