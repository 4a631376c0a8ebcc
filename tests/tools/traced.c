/* Makes known calls for `atomrt trace` to count. Each argument names a function below. */
#include "support/abi.h"

#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#define CALLER static __attribute__((noinline)) void

static _Alignas(64) unsigned char room[8192], value[8192];

/* The barrier prevents a tail call, which would name the caller's caller. */
CALLER load(size_t size, void *object)
{
    lib_load(size, object, value, SEQ_CST);
    __asm__ volatile("");
}

CALLER busy(void)
{
    for (int i = 0; i < 1000; i++)
        lib_store(100, room, value, SEQ_CST);
    for (int i = 0; i < 7; i++)
        lib_fetch_add_4(room, 1, RELAXED);
    load(3, room);
}

CALLER misaligned(void)
{
    load(4, room + 62);
}

CALLER slightly_large(void)
{
    load(sizeof(widest) + 1, room);
}

/* One site, whose object is seldom the shared one. */
CALLER in_shared_memory(void)
{
    void *page = mmap(NULL, 100, PROT_READ, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    for (int i = 0; i < 1000; i++)
        load(100, i == 777 ? page : room);
}

static void *work(void *unused)
{
    for (int i = 0; i < 100; i++)
        busy();
    return unused;
}

static void call_in_handler(int signal)
{
    (void)signal;
    lib_fetch_or_4(room + 128, 1, RELAXED);
}

CALLER racing(void)
{
    pid_t child = fork();
    pthread_t thread;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = call_in_handler, .sa_flags = SA_RESTART},
              NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 200}, {0, 200}}, NULL);
    pthread_create(&thread, NULL, work, NULL);
    pthread_join(thread, work(NULL));
    if (child == 0)
        _exit(0);
    waitpid(child, NULL, 0);
}

/* More kinds of call than the log has room for. */
CALLER every_size(void)
{
    static unsigned char object[20000], result[sizeof object];
    for (size_t size = 1; size <= sizeof object; size++)
        lib_load(size, object, result, RELAXED);
}

CALLER killed(void)
{
    raise(SIGKILL);
}

int main(int argc, char **argv)
{
#define RUN_IF_NAMED(function) \
    if (strcmp(argv[i], #function) == 0) \
    function()
    for (int i = 1; i < argc; i++) {
        RUN_IF_NAMED(busy);
        RUN_IF_NAMED(misaligned);
        RUN_IF_NAMED(slightly_large);
        RUN_IF_NAMED(in_shared_memory);
        RUN_IF_NAMED(racing);
        RUN_IF_NAMED(every_size);
        RUN_IF_NAMED(killed);
    }
    return 0;
}
