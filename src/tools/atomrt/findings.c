/* Adding up the log's records. A traced program could have overwritten any of them. */
#include "tools/atomrt/findings.h"

#include "tools/common.h"

#include <stdlib.h>
#include <string.h>

#define COMPARE(left, right) (((left) > (right)) - ((left) < (right)))

typedef int comparison(const void *left, const void *right);

static int by_function(const void *left, const void *right)
{
    const struct call_key *one = &((const struct calls *)left)->record->key;
    const struct call_key *other = &((const struct calls *)right)->record->key;
    int order = strcmp(one->function, other->function);
    order = order ? order : COMPARE(one->size, other->size);
    return order ? order : COMPARE(one->mechanism, other->mechanism);
}

static int by_site(const void *left, const void *right)
{
    const struct calls *one = left;
    const struct calls *other = right;
    int order = by_function(left, right);
    order =
        order ? order : strcmp(one->module ? one->module : "", other->module ? other->module : "");
    return order ? order : COMPARE(one->record->key.offset, other->record->key.offset);
}

static int busiest_first(const void *left, const void *right)
{
    int order = COMPARE(((const struct calls *)right)->count, ((const struct calls *)left)->count);
    return order ? order : by_site(left, right);
}

static struct call_list merge(struct call_list list, comparison *compare)
{
    struct call_list merged = {resize_array(NULL, list.count, sizeof *list.items), 0};
    memcpy(merged.items, list.items, list.count * sizeof *list.items);
    qsort(merged.items, list.count, sizeof *list.items, compare);
    for (size_t i = 0; i < list.count; i++) {
        struct calls next = merged.items[i];
        if (merged.count == 0 || compare(&merged.items[merged.count - 1], &next) != 0) {
            merged.items[merged.count++] = next;
        } else {
            merged.items[merged.count - 1].count += next.count;
            merged.items[merged.count - 1].is_in_shared_memory |= next.is_in_shared_memory;
        }
    }
    qsort(merged.items, merged.count, sizeof *list.items, busiest_first);
    return merged;
}

static const char *module_of(struct trace_log *log, uintptr_t number)
{
    if (number - 1 >= MOST_TRACED_MODULES)
        return NULL;
    struct traced_module *module = &log->modules[number - 1];
    module->path[sizeof module->path - 1] = '\0';
    return module->path;
}

void read_findings(struct findings *findings, struct trace_log *log)
{
    struct call_list all = {resize_array(NULL, COUNT_OF(log->records), sizeof *all.items), 0};
    for (size_t i = 0; i < COUNT_OF(log->records); i++) {
        struct trace_record *record = &log->records[i];
        if (record->state != ENTRY_READY || total_of(record->calls) == 0)
            continue;
        record->key.function[sizeof record->key.function - 1] = '\0';
        all.items[all.count++] =
            (struct calls){record, total_of(record->calls), module_of(log, record->key.module),
                           record->is_in_shared_memory};
        findings->total += total_of(record->calls);
    }
    findings->uncounted = total_of(log->uncounted);
    findings->total += findings->uncounted;
    findings->loads = log->loads;
    findings->functions = merge(all, by_function);
    findings->sites = merge(all, by_site);
    free(all.items);
}

void free_findings(struct findings *findings)
{
    for (size_t i = 0; i < findings->advice_count; i++)
        free(findings->advice[i].text);
    free(findings->advice);
    free(findings->functions.items);
    free(findings->sites.items);
}
