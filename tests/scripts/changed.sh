#!/bin/bash
# `scripts/test changed` finds the recent changes, and picks the suites that they can affect.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"
need git
export GIT_CONFIG_GLOBAL=/dev/null GIT_{AUTHOR,COMMITTER}_NAME=test GIT_{AUTHOR,COMMITTER}_EMAIL=test@atomrt.invalid

scripts=$top_srcdir/scripts
mapfile -t suites < <("$scripts/test" list)

affected_by() {
    printf '%s\n' "$@" | "$scripts/affected-suites" "${suites[@]}"
}

# picks "SUITE, ..." FILE...
picks() {
    diff <(echo "${1//, /$'\n'}" | sed '/^$/d' | sort) <(affected_by "${@:2}" | sort)
}

affects_all() {
    ((${#suites[@]} > 50))
    diff <(printf '%s\n' "${suites[@]}") <(affected_by "$1")
}

each_suite_is_affected_by_its_script() {
    local suite
    for suite in "${suites[@]}"; do
        [[ $suite == "make check" ]] || affected_by "${suite%% *}" | grep -xF "$suite"
    done
}

check "a page of the docs affects no suite" picks "" docs/table.md
check "a port affects its own" picks "tests/shared/malta.sh, tests/ports/linux.sh mipsel-linux-gnu, tests/ports/linux.sh mips64el-linux-gnuabi64" arch/mips/port.h
check "files add up" picks "tests/model/portable.sh, tests/system/fuzz.sh" tests/model/portable.pml tests/fuzz/new.c docs/new.md
check "the table affects Windows" outputs 0 'windows.sh x86_64' affected_by src/table/loads.c
check "but no firmware, GPU or model" prints_no 'firmware|cuda|model' affected_by src/table/loads.c
for file in src/core/object.c src/os/system.h arch/generic/port.h tests/support/lib.sh configure.ac 'a new file'; do
    check "$file affects every suite" affects_all "$file"
done
check "each suite is affected by its own script" each_suite_is_affected_by_its_script

commit() {
    echo "$1" >"$1"
    git add "$1"
    git commit -qm "$1"
}

# lists "FILE ..." [COMMIT]
lists() {
    diff <(tr ' ' '\n' <<<"$1") <("$scripts/changed-files" "${@:2}")
}

git init -q -b main origin
cd origin
commit a
check "the first commit is recent" lists a
commit b
check "on main, the last commit is" lists b
git clone -q . ../clone
cd ../clone
commit c
commit d
check "so is all that the upstream lacks" lists "c d"
git switch -qc topic
commit e
commit f
check "or that main lacks" lists "e f"
git mv a moved
touch untracked
echo edited >b
check "uncommitted changes count, and both names of a move" lists "a b e f moved untracked"
check "a commit can be named" lists "a b moved untracked" HEAD
check "but not a wrong one" outputs 2 'there is no commit nonsense' "$scripts/changed-files" nonsense
