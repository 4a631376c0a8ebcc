#include "bench/process.h"

#include "bench/linux/retry.h"
#include "tools/common.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

bool send_whole(struct channel channel, const void *message, size_t size)
{
    return UNINTERRUPTED(send((int)channel.output, message, size, MSG_NOSIGNAL)) == (ssize_t)size;
}

bool receive_whole(struct channel channel, void *message, size_t size)
{
    return UNINTERRUPTED(recv((int)channel.input, message, size, 0)) == (ssize_t)size;
}

struct process start_process(const struct library *library, bool is_optional)
{
    int ends[2];
    pid_t child;
    /* If whoever started us ignores it, no status could be collected. */
    signal(SIGCHLD, SIG_DFL);
    if (socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends) != 0 || (child = fork()) < 0)
        die(EXIT_USAGE, "cannot start a process: %s", strerror(errno));
    close(ends[child == 0 ? 1 : 0]);
    if (child != 0)
        return (struct process){child, {ends[1], ends[1]}};

    prctl(PR_SET_PDEATHSIG, SIGKILL);
    sigset_t holding;
    sigemptyset(&holding);
    sigaddset(&holding, SIGUSR1);
    sigprocmask(SIG_UNBLOCK, &holding, NULL);
    serve(*library, (struct channel){ends[0], ends[0]}, is_optional);
}

void serve_if_started_to(void)
{
}

long end_process(struct process *process, bool kills)
{
    int status = 0;
    if (kills)
        kill((pid_t)process->id, SIGKILL);
    UNINTERRUPTED(waitpid((pid_t)process->id, &status, 0));
    close((int)process->channel.input);
    process->id = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}
