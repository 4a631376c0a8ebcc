/* Running a program on the tracing library of src/trace/. */
#include "tools/atomrt/findings.h"
#include "tools/common.h"
#include "tools/installation.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static char *log_path;

static void remove_log(void)
{
    if (log_path)
        unlink(log_path);
    free(log_path);
    log_path = NULL;
}

/* It has a name, so that a child that closes its descriptors finds it too. */
static int create_log(void)
{
    const char *folder = getenv("TMPDIR");
    folder = folder && *folder == '/' ? folder : "/tmp";
    char *path = format_text("%s/atomrt-trace.XXXXXX", folder);
    int file = mkostemp(path, O_CLOEXEC);
    if (file < 0)
        die(EXIT_USAGE, "cannot create a file in %s: %s", folder, strerror(errno));
    log_path = path;
    atexit(remove_log);
    /* Otherwise a full disk would kill the program with SIGBUS. */
    int error = posix_fallocate(file, 0, sizeof(struct trace_log));
    if (error || write(file, &(uint32_t){TRACE_LOG_MAGIC}, sizeof(uint32_t)) < 0)
        die(EXIT_USAGE, "cannot write %s: %s", path, strerror(error ? error : errno));
    setenv(TRACE_LOG_VARIABLE, path, 1);
    return file;
}

/* Opened first, so that a mistake costs no run. It keeps its contents until there is a report. */
static FILE *open_output(const char *path)
{
    int file = path ? open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666)
                    : fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    FILE *stream = file >= 0 ? fdopen(file, "w") : NULL;
    if (!stream)
        die(EXIT_USAGE, "cannot write %s: %s", path ? path : "the report", strerror(errno));
    return stream;
}

/* Not posix_spawn, which would not run a script without "#!", as `atomrt run` does. */
static pid_t start(char **arguments, const sigset_t *mask, const struct sigaction *on_child)
{
    int errors[2];
    pid_t child;
    if (pipe2(errors, O_CLOEXEC) != 0 || (child = fork()) < 0)
        die(EXIT_USAGE, "cannot start a process: %s", strerror(errno));
    if (child == 0) {
        sigaction(SIGCHLD, on_child, NULL);
        sigprocmask(SIG_SETMASK, mask, NULL);
        execvp(arguments[0], arguments);
        _exit(write(errors[1], &errno, sizeof errno) > 0 ? EXIT_FAILURE : EXIT_USAGE);
    }
    close(errors[1]);
    int error;
    if (read(errors[0], &error, sizeof error) > 0)
        die_of_exec(arguments[0], error);
    close(errors[0]);
    return child;
}

/*
 * Returns the program's wait status. Signals that a process sends us are meant for it. Those from
 * the terminal reach it anyway, and must not cost the report.
 */
static int run_to_its_end(char **arguments)
{
    static const int awaited[] = {SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
    sigset_t signals;
    sigset_t mask;
    struct sigaction on_child;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT_OF(awaited); i++)
        sigaddset(&signals, awaited[i]);
    sigprocmask(SIG_BLOCK, &signals, &mask);
    /* If it is ignored, no status could be collected. */
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL}, &on_child);
    pid_t child = start(arguments, &mask, &on_child);
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        siginfo_t signal;
        if (sigwaitinfo(&signals, &signal) > 0 && signal.si_signo != SIGCHLD &&
            signal.si_code <= 0 && signal.si_pid != child)
            kill(child, signal.si_signo);
    }
    return status;
}

/* Dies of the same signal, without a core dump to overwrite the program's. */
static int end_as(int status)
{
    if (WIFEXITED(status))
        return WEXITSTATUS(status);
    sigset_t fatal;
    sigemptyset(&fatal);
    sigaddset(&fatal, WTERMSIG(status));
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    signal(WTERMSIG(status), SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &fatal, NULL);
    raise(WTERMSIG(status));
    return 128 + WTERMSIG(status);
}

static void report(int log_file, struct findings *findings, FILE *output,
                   const struct options *options)
{
    static struct trace_log log;
    findings->is_still_running = flock(log_file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (pread(log_file, &log, sizeof log, 0) != sizeof log)
        die(EXIT_USAGE, "the program has damaged the counters in %s", log_path);
    remove_log();
    read_findings(findings, &log);
    add_advice(findings);
    struct stat file;
    bool is_emptied = !options->output || fstat(fileno(output), &file) != 0 ||
                      !S_ISREG(file.st_mode) || ftruncate(fileno(output), 0) == 0;
    print_findings(output, findings, options);
    free_findings(findings);
    if (!is_emptied || ferror(output) || fclose(output) != 0)
        die(EXIT_USAGE, "cannot write the report: %s", strerror(errno));
}

int trace_program(char **arguments, const struct options *options)
{
    char *runtime = find_runtime_directory();
    char *directory = format_text("%s/trace", runtime);
    char *library = format_text("%s/" LIBRARY_FILE, directory);
    if (access(library, R_OK) != 0)
        die(EXIT_USAGE, "cannot trace without %s: %s", library, strerror(errno));
    struct findings findings = {.program = arguments[0],
                                .obstacle = point_loader_at(directory, arguments[0], true)};
    free(library);
    free(directory);
    free(runtime);
    FILE *output = open_output(options->output);
    int log_file = create_log();
    int status = run_to_its_end(arguments);
    report(log_file, &findings, output, options);
    return end_as(status);
}
