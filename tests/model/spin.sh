# shellcheck shell=bash
# Runs Spin on the model that is named like the calling script.
# shellcheck source=tests/support/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../support/lib.sh"
need spin gcc

model=$top_srcdir/tests/model/$(basename "$0" .sh).pml
search_flags=()

# verdict ERRORS SCENARIO [-DFLAG...]: an exhaustive search finds that many errors.
verdict() {
    local errors=$1 scenario=$2
    shift 2
    spin -a "-DSCENARIO=$scenario" "$@" "$model"
    gcc -w -DSAFETY -DCOLLAPSE -DMEMLIM=4096 "-O${OPTIMISE:-0}" pan.c -o pan
    ./pan -n -m100000 -w22 "${search_flags[@]}" | tee report
    grep -q "errors: $errors\$" report
    fails grep -Eq 'too small|out of memory|MEMLIM|block in d_step' report
}

# Takes lines of a step, a scenario that needs it, and flags.
leave_out_each_step() {
    local step scenario flags
    check "every step of the model is left out once" diff <(cut -d' ' -f1 <<<"$1") \
        <(sed -n 's/^#define \([a-z_]*\) [0-9][0-9]*$/\1/p' "$model")
    while read -r step scenario flags; do
        # shellcheck disable=SC2086
        check "fails without $step" verdict 1 "$scenario" "-DOMIT=$step" $flags
    done <<<"$1"
}
