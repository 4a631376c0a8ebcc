# shellcheck shell=bash disable=SC2154

# unit_has_the_sources_of ARCHIVE COMPILER...: src/atomrt.c lists what src/runtime.am does, but for
# the assembly.
unit_has_the_sources_of() {
    "${@:2}" -I"$top_srcdir"{,/src,/include} -Wall -Wextra -Werror -fsyntax-only -MD -MF "$scratch/unit.d" \
        "$top_srcdir/src/atomrt.c"
    diff <(ar t "$1" | sed '/armel/d; /aarch64/d; s/^cpu-//; s/\.o$//' | sort) \
        <(grep -oE '\w+\.c\b' "$scratch/unit.d" | sed '/^atomrt/d; s/\.c$//' | sort)
}
