#include "runner.h"

#include "tools/common.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

struct request {
    enum errand errand;
    struct work work;
    struct method method;
};

static bool send_whole(int socket, const void *message, size_t size)
{
    return TEMP_FAILURE_RETRY(send(socket, message, size, MSG_NOSIGNAL)) == (ssize_t)size;
}

static bool receive_whole(int socket, void *message, size_t size)
{
    return TEMP_FAILURE_RETRY(recv(socket, message, size, 0)) == (ssize_t)size;
}

static struct reply answer(const struct library *library, struct request request)
{
    static _Alignas(64) char room[LARGEST_OFFSET + 1];
    struct work work = request.work;
    struct calls calls;
    struct reply reply = {
        .serves = library->find(library, width_of(work.object), work.strength, &calls),
        .is_lock_free = library->is_lock_free(work.object.size, room + work.object.offset)};
    /* As a program that cares about such latencies would. */
    if (work.hindrance && request.errand == ERRAND_VERIFY && library->prepare)
        library->prepare();
    if (reply.serves && request.errand == ERRAND_VERIFY)
        reply.verdict = verify(work.object, calls);
    if (reply.serves && request.errand == ERRAND_SAMPLE)
        reply.verdict = take_sample(work, request.method, calls, &reply.sample);
    return reply;
}

static __attribute__((noreturn)) void serve(struct library library, int socket, bool is_optional)
{
    /* A stuck thread must not outlive the benchmark. */
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (is_optional)
        close(STDERR_FILENO);
    struct identity identity = library.path ? load_library(&library) : (struct identity){0};
    struct request request;
    send_whole(socket, &identity, sizeof identity);
    while (receive_whole(socket, &request, sizeof request)) {
        struct reply reply = answer(&library, request);
        send_whole(socket, &reply, sizeof reply);
    }
    _exit(EXIT_SUCCESS);
}

/* Returns the process's status. */
static int reap(struct runner *runner)
{
    int status = 0;
    TEMP_FAILURE_RETRY(waitpid(runner->process, &status, 0));
    close(runner->socket);
    runner->process = 0;
    return status;
}

void stop_runner(struct runner *runner)
{
    if (runner->process) {
        kill(runner->process, SIGKILL);
        reap(runner);
    }
}

/* A runner that called die() has given the reason, which ends the whole run. */
static void exit_if_it_gave_up(int status)
{
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_USAGE)
        exit(EXIT_USAGE);
}

bool start_runner(struct runner *runner, bool is_optional)
{
    int ends[2];
    /* If whoever started us ignores it, no status could be collected. */
    signal(SIGCHLD, SIG_DFL);
    if (socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends) != 0 || (runner->process = fork()) < 0)
        die(EXIT_USAGE, "cannot start a process: %s", strerror(errno));
    close(ends[runner->process == 0 ? 1 : 0]);
    if (runner->process == 0)
        serve(runner->library, ends[0], is_optional);
    runner->socket = ends[1];
    if (receive_whole(runner->socket, &runner->identity, sizeof runner->identity))
        return true;
    int status = reap(runner);
    if (is_optional)
        return false;
    exit_if_it_gave_up(status);
    die(EXIT_USAGE, "%s crashed while it was being loaded", runner->library.path);
}

struct reply run_errand(struct runner *runner, enum errand errand, struct work work,
                        struct method method)
{
    struct request request = {errand, work, method};
    struct reply reply;
    if (runner->fate != VERDICT_OK)
        return (struct reply){.serves = true, .verdict = runner->fate};
    if (!send_whole(runner->socket, &request, sizeof request) ||
        !receive_whole(runner->socket, &reply, sizeof reply)) {
        exit_if_it_gave_up(reap(runner));
        reply = (struct reply){.serves = true, .verdict = VERDICT_CRASHED};
    }
    if (!is_timed(reply.verdict)) {
        runner->fate = reply.verdict;
        stop_runner(runner);
    }
    return reply;
}
