/* The first process of a virtual machine: runs each line of /commands, and powers off. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* Leading words with an equals sign go into the environment. */
static void execute(char *line)
{
    char *words[32] = {0};
    for (size_t count = 0; line && count < 31;) {
        char *word = strsep(&line, " ");
        if (count == 0 && strchr(word, '='))
            putenv(word);
        else
            words[count++] = word;
    }
    if (words[0])
        execv(words[0], words);
    _exit(127);
}

int main(void)
{
    static char text[4096];
    setvbuf(stdout, NULL, _IONBF, 0);
    FILE *commands = fopen("/commands", "r");
    if (commands && mount("proc", "/proc", "proc", 0, NULL) == 0 &&
        fread(text, 1, sizeof text - 1, commands)) {
        for (char *rest = text, *line; *(line = strsep(&rest, "\n"));) {
            int status = -1;
            time_t start = time(NULL);
            pid_t child = fork();
            if (child == 0)
                execute(line);
            waitpid(child, &status, 0);
            printf("%s: %s (%ld s)\n", status == 0 ? "ok" : "not ok", line,
                   (long)(time(NULL) - start));
        }
        puts("all commands have run");
    }
    return reboot(RB_POWER_OFF);
}
