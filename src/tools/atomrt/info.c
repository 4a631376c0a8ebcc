/* atomrt info without operands: what the library does on this machine. */
#include "base/base.h"
#include "tools/atomrt/commands.h"
#include "tools/atomrt/runtime.h"
#include "tools/common.h"
#include "tools/installation.h"

#include <stdlib.h>
#include <string.h>

/* Every larger size is like the last. The offsets are in a cache line. */
static const size_t offsets[] = {0, 1, 4, 8, 60};
enum { LAST_SIZE = 17, OFFSETS = COUNT_OF(offsets) };

static const char *mechanism(void *library, size_t size, size_t offset)
{
    static _Alignas(64) const char line[64];
    return CALL(atomrt_mechanism_name)(CALL(atomrt_mechanism_for)(size, line + offset));
}

static void print_mechanisms(void *library)
{
    puts("\nmechanism by size, and by offset in a cache line:\nbytes  aligned  +1       +4       "
         "+8       +60");
    for (size_t size = 1; size <= LAST_SIZE; size++) {
        printf("%-4zu%c", size, size == LAST_SIZE ? '+' : ' ');
        for (size_t i = 0; i < OFFSETS; i++)
            printf("  %-*s", i == OFFSETS - 1 ? 0 : 7, mechanism(library, size, offsets[i]));
        putchar('\n');
    }
    puts("\nnative and widened are lock-free; table takes a lock to write.");
}

static void print_table(void *library)
{
    const char *name = CALL(atomrt_table_name)();
    const char *setting = getenv("ATOMRT_TABLE");
    printf("table:    %s, because %s\n", name, CALL(atomrt_table_reason)());
    if (CALL(atomrt_prepare)())
        puts("          no operation waits for a stopped thread\n"
             "          once the program calls atomrt_prepare(), or under 'atomrt run --realtime'");
    else if (strcmp(name, "shared") == 0)
        puts("          any operation may wait for a stopped thread of any process that shares it");
    else if (strcmp(name, "restartable") == 0)
        puts("          membarrier is refused here, so operations may wait for a stopped thread");
    else
        puts("          writes, and some loads, may wait for a stopped thread");
    if (setting && *setting && strcmp(setting, "portable") != 0 &&
        strcmp(setting, "restartable") != 0)
        puts("          ATOMRT_TABLE is ignored, being neither 'portable' nor 'restartable'");
    const char *say = getenv("ATOMRT_SAY_LOCK_FREE");
    if (say && *say)
        puts(strcmp(name, "shared") == 0 && strcmp(say, "1") == 0
                 ? "          is_lock_free says yes of it, because of ATOMRT_SAY_LOCK_FREE"
                 : "          ATOMRT_SAY_LOCK_FREE is ignored, unless it is 1 and the table is "
                   "shared");
}

/* That of the instance that leads, which may have been preloaded. */
static void print_build(void *library)
{
    const char *build = CALL(atomrt_table_build)();
    printf("build:    %s%s\n", build,
           strcmp(build, "wide") == 0 ? ", so a page mapped twice is atomic only on a shared table"
           : strcmp(build, "unknown") == 0 ? ", because a copy of an older release leads"
                                           : "");
}

static void print_text(void *library, const char *path)
{
    printf("version:  %s\nlibrary:  %s\nbackend:  %s\nfeatures:", CALL(atomrt_version)(), path,
           CALL(atomrt_backend)());
    size_t count = 0;
    for (const char *feature; (feature = CALL(atomrt_cpu_feature)(count)); count++)
        printf(" %s", feature);
    puts(count ? "" : " none detected at run time");
    print_table(library);
    print_build(library);
    print_mechanisms(library);
}

static void print_json(void *library, const char *path)
{
    print_json_text(stdout, "{\n  \"version\": ", CALL(atomrt_version)());
    print_json_text(stdout, ",\n  \"library\": ", path);
    print_json_text(stdout, ",\n  \"backend\": ", CALL(atomrt_backend)());
    fputs(",\n  \"features\": [", stdout);
    const char *feature;
    for (size_t i = 0; (feature = CALL(atomrt_cpu_feature)(i)); i++)
        print_json_text(stdout, i ? ", " : "", feature);
    print_json_text(stdout, "],\n  \"table\": ", CALL(atomrt_table_name)());
    print_json_text(stdout, ",\n  \"table_reason\": ", CALL(atomrt_table_reason)());
    print_json_text(stdout, ",\n  \"table_build\": ", CALL(atomrt_table_build)());
    printf(",\n  \"can_prepare\": %s,\n  \"mechanisms\": [",
           CALL(atomrt_prepare)() ? "true" : "false");
    for (size_t size = 1; size <= LAST_SIZE; size++)
        for (size_t i = 0; i < OFFSETS; i++)
            printf("%s\n    {\"size\": %zu, \"offset\": %zu, \"mechanism\": \"%s\"}",
                   size > 1 || i ? "," : "", size, offsets[i],
                   mechanism(library, size, offsets[i]));
    puts("\n  ]\n}");
}

int describe_library(const struct options *options)
{
    char *directory = find_runtime_directory();
    char *path = format_text("%s/" LIBRARY_FILE, directory);
    (options->as_json ? print_json : print_text)(open_runtime(path), path);
    free(path);
    free(directory);
    return EXIT_SUCCESS;
}
