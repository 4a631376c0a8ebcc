/* Usage: nvrtc OPTION... FILE -o FILE.ptx. Compiles as CuPy and Numba do. A warning is an error. */
#include <nvrtc.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, const char **argv)
{
    if (argc < 4 || strcmp(argv[argc - 2], "-o") != 0)
        return 2;
    char source[4096];
    snprintf(source, sizeof source, "#include \"%s\"\n", argv[argc - 3]);
    nvrtcProgram program;
    size_t size;
    if (nvrtcCreateProgram(&program, source, NULL, 0, NULL, NULL) != NVRTC_SUCCESS)
        return 2;
    bool failed = nvrtcCompileProgram(program, argc - 4, argv + 1) != NVRTC_SUCCESS;
    nvrtcGetProgramLogSize(program, &size);
    failed |= size > 1;
    if (!failed)
        nvrtcGetPTXSize(program, &size);
    char *text = calloc(size, 1);
    (failed ? nvrtcGetProgramLog : nvrtcGetPTX)(program, text);
    FILE *output = failed ? stderr : fopen(argv[argc - 1], "w");
    failed |= !output || fputs(text, output) < 0 || fclose(output) != 0;
    free(text);
    return failed;
}
