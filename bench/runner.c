#include "runner.h"

#include "tools/common.h"

#include <stdlib.h>
#include <unistd.h>

struct request {
    enum errand errand;
    struct work work;
    struct method method;
};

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
        reply.verdict = verify(work.workers, work.object, calls);
    if (reply.serves && request.errand == ERRAND_SAMPLE)
        reply.verdict = take_sample(work, request.method, calls, library->lock_room, &reply.sample);
    return reply;
}

void serve(struct library library, struct channel channel, bool is_optional)
{
    if (is_optional)
        close(STDERR_FILENO);
    struct identity identity = library.path ? load_library(&library) : (struct identity){0};
    struct request request;
    send_whole(channel, &identity, sizeof identity);
    while (receive_whole(channel, &request, sizeof request)) {
        struct reply reply = answer(&library, request);
        send_whole(channel, &reply, sizeof reply);
    }
    _exit(EXIT_SUCCESS);
}

void stop_runner(struct runner *runner)
{
    if (runner->process.id)
        end_process(&runner->process, true);
}

/* A runner that called die() has given the reason, which ends the whole run. */
static void exit_if_it_gave_up(long status)
{
    if (status == EXIT_USAGE)
        exit(EXIT_USAGE);
}

bool start_runner(struct runner *runner, bool is_optional)
{
    runner->process = start_process(&runner->library, is_optional);
    if (receive_whole(runner->process.channel, &runner->identity, sizeof runner->identity))
        return true;
    long status = end_process(&runner->process, false);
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
    if (!send_whole(runner->process.channel, &request, sizeof request) ||
        !receive_whole(runner->process.channel, &reply, sizeof reply)) {
        exit_if_it_gave_up(end_process(&runner->process, false));
        reply = (struct reply){.serves = true, .verdict = VERDICT_CRASHED};
    }
    if (!is_timed(reply.verdict)) {
        runner->fate = reply.verdict;
        stop_runner(runner);
    }
    return reply;
}
