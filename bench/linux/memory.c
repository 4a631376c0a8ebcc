/* How much more memory this process can use, by the lowest of Linux's limits. */
#include "bench/system.h"

#include "tools/common.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

/* The number after `label` at the start of a line, times `unit`; or no limit, if there is none. */
static uint64_t read_limit(const char *path, const char *label, uint64_t unit)
{
    uint64_t limit = UINT64_MAX;
    char line[256];
    FILE *file = fopen(path, "r");
    while (file && fgets(line, sizeof line, file))
        if (strncmp(line, label, strlen(label)) == 0) {
            char *end;
            uint64_t number = strtoull(line + strlen(label), &end, 10);
            limit = end > line + strlen(label) ? number * unit : limit;
        }
    if (file)
        fclose(file);
    return limit;
}

static uint64_t lower(uint64_t left, uint64_t right)
{
    return left < right ? left : right;
}

/* A control group's ancestors limit it too. What it uses is not taken off, being mostly cache. */
static uint64_t group_limit(const char *mount, char *group, const char *file)
{
    uint64_t limit = UINT64_MAX;
    for (char *end = strchr(group, '\0'); end; end = strrchr(group, '/')) {
        *end = '\0';
        char *path = format_text("%s%s/%s", mount, group, file);
        limit = lower(limit, read_limit(path, "", 1));
        free(path);
    }
    return limit;
}

static uint64_t lowest_group_limit(void)
{
    uint64_t limit = UINT64_MAX;
    char line[PAGE];
    char group[PAGE];
    FILE *groups = fopen("/proc/self/cgroup", "r");
    while (groups && fgets(line, sizeof line, groups))
        if (sscanf(line, "0::%[^\n]", group) == 1)
            limit = lower(limit, group_limit("/sys/fs/cgroup", group, "memory.max"));
        else if (sscanf(line, "%*[0-9]:memory:%[^\n]", group) == 1)
            limit =
                lower(limit, group_limit("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
    if (groups)
        fclose(groups);
    return limit;
}

static uint64_t resource_limit(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : UINT64_MAX;
}

uint64_t available_memory(void)
{
    return lower(lower(read_limit("/proc/meminfo", "MemAvailable:", 1024), lowest_group_limit()),
                 lower(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA)));
}
