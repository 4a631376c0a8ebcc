/* A program that links and starts only with atomrt. */
#include <atomrt/atomrt.h>

static _Atomic struct large {
    long words[4];
} object;

int main(void)
{
    struct large value = object;
    return (int)value.words[0] + !atomrt_version();
}
