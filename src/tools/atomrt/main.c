#include "tools/atomrt/commands.h"
#include "tools/common.h"

#include <stdlib.h>
#include <string.h>

const char tool_name[] = "atomrt";

static const char usage[] =
    "Usage: atomrt run [--realtime] PROGRAM [ARGUMENT...]\n"
    "       atomrt info [PROGRAM]\n"
    "\n"
    "  run            start PROGRAM with atomrt as its libatomic.so.1\n"
    "    --realtime   prepare it, so that no operation waits for a stopped thread\n"
    "  info           show the backend, the CPU features and the mechanism for each size\n"
    "  info PROGRAM   show which libatomic PROGRAM would load and which atomic calls it\n"
    "                 imports, without running it\n"
    "  -h, --help     show this text\n"
    "  -V, --version  show the version\n";

static bool handle_option(const char *option)
{
    if (strcmp(option, "--help") == 0 || strcmp(option, "-h") == 0)
        fputs(usage, stdout);
    else if (strcmp(option, "--version") == 0 || strcmp(option, "-V") == 0)
        print_version();
    else if (option[0] == '-')
        die(EXIT_USAGE, "unknown option '%s'; see 'atomrt --help'", option);
    else
        return false;
    return true;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        fputs(usage, stderr);
        return EXIT_USAGE;
    }
    const char *command = argv[1];
    if (handle_option(command))
        return finish_output(EXIT_SUCCESS);
    bool runs = strcmp(command, "run") == 0;
    if (!runs && strcmp(command, "info") != 0)
        die(EXIT_USAGE, "unknown command '%s'; see 'atomrt --help'", command);

    char **operands = argv + 2;
    bool is_realtime = false;
    for (; runs && *operands && strcmp(*operands, "--realtime") == 0; operands++)
        is_realtime = true;
    if (*operands && strcmp(*operands, "--") == 0)
        operands++;
    else if (*operands && handle_option(*operands))
        return finish_output(EXIT_SUCCESS);

    if (runs && !*operands)
        die(EXIT_USAGE, "'run' needs a program; see 'atomrt --help'");
    if (runs)
        return run_program(operands, is_realtime);
    if (*operands && operands[1])
        die(EXIT_USAGE, "'info' takes one program at most");
    return finish_output(*operands ? describe_program(*operands) : describe_library());
}
