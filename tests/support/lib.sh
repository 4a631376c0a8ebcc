# shellcheck shell=bash
# Shared by the shell tests. Each runs in a scratch directory and prints one line a check.
# `make check` sets top_srcdir, top_builddir and CC; system tests get defaults.
set -euo pipefail

top_srcdir=${top_srcdir:-$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)}
top_builddir=${top_builddir:-$top_srcdir/build/gcc}
read -ra cc <<<"${CC:-cc}"
# shellcheck disable=SC2034
libdir=$top_builddir/lib/atomrt bindir=$top_builddir/bin

scratch=$(mktemp -d)
failures=0
stop_servers() { :; }
finish() {
    local status=$?
    stop_servers
    rm -rf "$scratch"
    ((failures == 0)) || status=1
    exit "$status"
}
trap finish EXIT
cd "$scratch"

skip() {
    echo "skip: $*"
    exit 77
}

need() {
    local tool
    for tool; do
        command -v "$tool" >/dev/null || skip "$tool is not installed"
    done
}

# check NAME COMMAND...: the command must succeed, or skip. Its skips and notes are passed on, and
# the rest of its output is shown only if it fails.
check() {
    local name=$1 log status line
    shift
    log=$(mktemp -p "$scratch")
    # In the background, because bash would ignore `set -e` inside a tested command.
    ("$@") >"$log" 2>&1 &
    wait $! && status=0 || status=$?
    if ((status == 0)); then
        echo "ok: $name"
    elif ((status != 77)) || ! grep -q '^skip: ' "$log"; then
        tail -n 60 "$log" | sed 's/^/# /'
        echo "not ok: $name"
        failures=$((failures + 1))
        return
    fi
    while read -r line; do
        echo "${line/#skip: /"skip: $name: "}"
    done < <(grep -aE '^(# note|skip: )' "$log")
}

# check_or_stop NAME COMMAND...: a check that the rest depend on. Any failure so far ends the test.
check_or_stop() {
    check "$@"
    ((failures == 0)) || exit 1
}

# outputs STATUS PATTERN COMMAND...: the command ends with STATUS and prints a matching line.
outputs() {
    local expected=$1 pattern=$2 output status=0
    shift 2
    output=$("$@" 2>&1) || status=$?
    printf '%s\n(status %d)\n' "$output" "$status"
    ((status == expected)) && grep -Eq -- "$pattern" <<<"$output"
}

# fails COMMAND...: it runs, and answers no. It may not read a <(...), whose own failure is lost.
fails() {
    local status=0
    [[ $* != */dev/fd/* ]] || { echo "use prints_no or prints_only" && return 2; }
    "$@" || status=$?
    ((status != 0 && status != 126 && status != 127)) && [[ $1 != grep || $status == 1 ]]
}

# prints_no PATTERN COMMAND...: the command succeeds, and no line of its output matches.
prints_no() {
    "${@:2}" >"$scratch/printed" && fails grep -E -- "$1" "$scratch/printed"
}

# prints_only PATTERN COMMAND...: the command succeeds, and every line of its output matches.
prints_only() {
    "${@:2}" >"$scratch/printed" && fails grep -Ev -- "$1" "$scratch/printed"
}

# is_silent COMMAND...: it succeeds, and prints nothing on either stream.
is_silent() {
    "$@" >"$scratch/printed" 2>&1 && fails grep . "$scratch/printed"
}

compile() {
    "${cc[@]}" -std=gnu11 -O2 -g -pthread -D_GNU_SOURCE -I"$top_srcdir/tests" \
        -I"$top_srcdir/include" -I"$top_srcdir" "$@"
}

source_version() {
    sed -n 's/^#define ATOMRT_VERSION "\(.*\)"/\1/p' "$top_srcdir/include/atomrt/atomrt.h"
}

# Prints the table that the build under test must choose here, without asking it.
expected_table() {
    local flags=()
    [[ ${PORT:-} != generic ]] || flags+=(-DATOMRT_PORT_GENERIC)
    [[ ${SYSTEM:-} != posix ]] || flags+=(-DATOMRT_OS_POSIX)
    printf '%s\n' '#include "support/expected_table.h"' '#include <stdio.h>' \
        'int main(void) { puts(expected_table()); }' | compile "${flags[@]}" -x c - -o "$scratch/expected_table"
    "$scratch/expected_table"
}

# on_shared_table COMMAND...: with a table that is new, and is removed afterwards.
on_shared_table() {
    local table=test-$BASHPID status=0
    ATOMRT_SHARE=$table "$@" || status=$?
    rm -f "/dev/shm/atomrt.$EUID.$table"
    return $status
}

# Prints the libatomic that the loader initialises for a command.
loaded_libatomic() {
    LD_DEBUG=libs "$@" 2>&1 >/dev/null | sed -n 's/.*calling init: \(.*libatomic[^ ]*\).*/\1/p' |
        tail -n 1
}

# passes_tests TEST...: only these of `make check`, in the build under test.
passes_tests() {
    local test programs=()
    for test; do
        [[ $test == *.sh ]] || programs+=("$test")
    done
    make -C "$top_builddir" -j2 "${programs[@]}"
    make -C "$top_builddir" check-TESTS check_PROGRAMS= VERBOSE=1 TESTS="$*"
    for test; do
        grep -a '^skip: ' "$top_builddir/${test%.sh}.log" || true
    done
}

# passes_script NAME: one of the tests that only read the built libraries.
passes_script() {
    env top_srcdir="$top_srcdir" top_builddir="$top_builddir" CC="${cc[*]}" bash "$top_srcdir/tests/abi/$1.sh"
}

# build NAME TARGETS [CONFIGURE ARGUMENT...]: makes TARGETS in build/NAME, which becomes the build
# under test.
build() {
    local goals
    top_builddir=$top_srcdir/build/$1
    # shellcheck disable=SC2034
    libdir=$top_builddir/lib/atomrt bindir=$top_builddir/bin
    read -ra goals <<<"$2"
    # One build with the device library and debugging information is enough.
    if [[ $1 == gcc ]]; then shift 2; else set -- --without-cuda CFLAGS=-O2 "${@:3}"; fi
    mkdir -p "$top_builddir"
    (
        cd "$top_builddir"
        { [[ -f Makefile ]] || ../../configure --enable-werror "$@"; } && make -j2 "${goals[@]}"
    ) >"$scratch/build.log" 2>&1 || {
        tail -n 40 "$scratch/build.log"
        echo "not ok: $top_builddir builds"
        exit 1
    }
}
