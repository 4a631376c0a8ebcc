/*
 * Usage: forking during|racing|restarting PLUGIN [PLUGIN THAT STAYS]
 *   during       a thread unloads the plugin in the middle of another's fork
 *   racing       one loads and unloads it over and over, while another forks
 *   restarting   a child handler that is older than the plugin starts a thread which uses it
 */
#include "support/cases.h"

#include <dlfcn.h>

enum { WRITES = 50 };

typedef void counting(uint64_t *counter, unsigned long times);

static const char *file;
static void *plugin;
static int finished;

static void *load(const char *name)
{
    void *handle = dlopen(name, RTLD_NOW);
    REQUIRE(handle);
    return handle;
}

static void *close_plugin(void *unused)
{
    REQUIRE(dlclose(plugin) == 0);
    return unused;
}

/* Registered first, so it runs after the plugin's prepare handler and before its other two. */
static void have_plugin_closed(void)
{
    join_thread(start_thread(close_plugin, NULL));
}

static pthread_t worker;
static int has_started;

static void *count_until_finished(void *unused)
{
    static uint64_t counter[4];
    counting *count = (counting *)dlsym(plugin, "plugin_count");
    for (uint64_t rounds = 1; !GET(finished); rounds++) {
        count(counter, 1);
        REQUIRE(counter[0] == rounds && counter[3] == rounds);
        SET(has_started, 1);
    }
    return unused;
}

static void restart_worker(void)
{
    worker = start_thread(count_until_finished, NULL);
    while (!GET(has_started))
        usleep(100);
}

static void fork_once(void)
{
    pid_t child = fork();
    if (child == 0) {
        SET(finished, 1);
        if (GET(has_started))
            join_thread(worker);
        _exit(0);
    }
    require_success(child);
}

static void churn_or_fork(size_t index)
{
    while (index == 0 && !GET(finished))
        REQUIRE(dlclose(load(file)) == 0);
    for (unsigned long i = repeats(10000); index == 1 && i > 0; i--)
        fork_once();
    SET(finished, 1);
}

static void *write_without_sleeping(void *stays)
{
    static uint64_t counter[4];
    counting *count = (counting *)dlsym(stays, "plugin_count");
    long before = sleeps_so_far();
    count(counter, WRITES);
    REQUIRE(counter[0] == WRITES && sleeps_so_far() - before < WRITES / 2);
    return NULL;
}

int main(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IONBF, 0);
    REQUIRE(argc >= 3);
    file = argv[2];
    void *stays = argc > 3 ? load(argv[3]) : NULL;
    if (strcmp(argv[1], "during") == 0) {
        pthread_atfork(have_plugin_closed, NULL, NULL);
        plugin = load(file);
        fork_once();
    } else if (strcmp(argv[1], "restarting") == 0) {
        pthread_atfork(NULL, NULL, restart_worker);
        plugin = load(file);
        for (unsigned long i = repeats(300); i > 0; i--)
            fork_once();
        close_plugin(NULL);
    } else {
        run_together(2, churn_or_fork);
    }
    REQUIRE(!dlopen(file, RTLD_NOW | RTLD_NOLOAD));
    join_thread(start_thread(write_without_sleeping, stays ? stays : load(file)));
    return 0;
}
