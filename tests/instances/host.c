/*
 * Obeys its arguments in order, then has the last two plugins count on one object.
 *   local:FILE  deepbind:FILE  namespace:FILE   load a plugin
 *   both:FILE,FILE                              load two from two threads at once
 *   close                                       unload the oldest plugin still loaded
 *   drop                                        unload the newest
 *   unloaded:FILE                               require that FILE is no longer in the process
 *   loaded:FILE                                 or that it still is
 *   self                                        count with the program's own instance
 *   fork                                        fork repeatedly during the count
 */
#include "support/cases.h"

#include <dlfcn.h>

enum { TIMES = 500000, MOST = 12 };

typedef void counting(uint64_t *counter, unsigned long times);

static _Alignas(64) uint64_t counter[4];
static void *handles[MOST];
static counting *counters[MOST];
static size_t loaded;
static size_t closed;
static char *pair[2];
static bool forks;

#ifdef OWN_INSTANCE
counting plugin_count;
static _Alignas(32) uint64_t preinit_counter[4];

static void count_before_everything(void)
{
    plugin_count(preinit_counter, 1);
}

__attribute__((section(".preinit_array"),
               used)) static void (*const preinit)(void) = count_before_everything;
#endif

static void adopt(size_t index, void *handle)
{
    if (!handle)
        fail_at(__FILE__, __LINE__, dlerror());
    handles[index] = handle;
    counters[index] = (counting *)dlsym(handle, "plugin_count");
    REQUIRE(counters[index]);
}

static void load_one_of_pair(size_t index)
{
    adopt(loaded + index, dlopen(pair[index], RTLD_NOW));
}

static void obey(const char *verb, char *file)
{
    if (strcmp(verb, "local") == 0) {
        adopt(loaded++, dlopen(file, RTLD_NOW | RTLD_LOCAL));
#ifdef __GLIBC__
    } else if (strcmp(verb, "deepbind") == 0) {
        adopt(loaded++, dlopen(file, RTLD_NOW | RTLD_DEEPBIND));
    } else if (strcmp(verb, "namespace") == 0) {
        adopt(loaded++, dlmopen(LM_ID_NEWLM, file, RTLD_NOW));
#endif
    } else if (strcmp(verb, "both") == 0) {
        pair[0] = strtok(file, ",");
        pair[1] = strtok(NULL, "");
        run_together(2, load_one_of_pair);
        loaded += 2;
    } else if (strcmp(verb, "close") == 0) {
        REQUIRE(dlclose(handles[closed++]) == 0);
    } else if (strcmp(verb, "drop") == 0) {
        REQUIRE(dlclose(handles[--loaded]) == 0);
    } else if (strcmp(verb, "unloaded") == 0) {
        REQUIRE(!dlopen(file, RTLD_NOW | RTLD_NOLOAD));
    } else if (strcmp(verb, "loaded") == 0) {
        REQUIRE(dlopen(file, RTLD_NOW | RTLD_NOLOAD));
    } else if (strcmp(verb, "fork") == 0) {
        forks = true;
    } else {
#ifdef OWN_INSTANCE
#ifdef __GLIBC__ /* musl does not run .preinit_array */
        REQUIRE(preinit_counter[0] == 1);
#endif
        counters[loaded++] = plugin_count;
#endif
    }
}

static void count_or_fork(size_t index)
{
    if (index < 2) {
        counters[loaded - 1 - index](counter, TIMES);
        return;
    }
#ifndef _WIN32
    for (int i = 0; i < 30; i++) {
        pid_t child = fork();
        if (child == 0) {
            alarm(60);
            counters[loaded - 1](counter, 1);
            _exit(counter[0] != counter[3]);
        }
        require_success(child);
    }
#endif
}

int main(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IONBF, 0);
    REQUIRE(argc <= MOST);
    for (int i = 1; i < argc; i++) {
        const char *verb = strtok(argv[i], ":");
        obey(verb, strtok(NULL, ""));
    }
    REQUIRE(loaded >= 2);
    run_together(forks ? 3 : 2, count_or_fork);
    printf("# counted %llu of %d\n", (unsigned long long)counter[0], 2 * TIMES);
    return counter[0] != 2 * (uint64_t)TIMES || counter[3] != counter[0];
}
