# shellcheck shell=bash
# Builds plugins and hosts for the tests of several instances. host.c describes a host's arguments.
# shellcheck source=tests/support/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../support/lib.sh"

here=$top_srcdir/tests/instances
echo '{ global: plugin_count; local: *; };' >hide.map

plugin() {
    compile -fPIC -shared "$here/plugin.c" "$@"
}

# A plugin that gives no sign of the archive inside it.
hidden_plugin() {
    plugin "$@" -Wl,--version-script=hide.map,-Bsymbolic,--gc-sections -s
}

# The harness's own helper calls the library, which a host without an instance must not load.
with_harness() {
    compile "$top_srcdir"/tests/support/{cases,posix}.c "$@" -ffunction-sections -Wl,--gc-sections -ldl
}

host_with_instance() {
    with_harness "$here/host.c" -DOWN_INSTANCE "$here/plugin.c" "$@"
}

# renamed LIBRARY SONAME: an instance as a Python wheel carries. The new name has the same length.
renamed() {
    LC_ALL=C sed "s/libatomic\.so\.1/$2/g" "$1" >"$2"
}

# Every patchelf in PATH.
patchelves() {
    type -ap patchelf | xargs realpath | sort -u
}

with_harness "$here/host.c" -o host

run() {
    # musl has neither namespaces nor deep binding, and never unloads.
    [[ ${GLIBC:-yes} == yes || $* != *@(deepbind|namespace|unloaded):* ]] || return 0
    # The POSIX layer sees one namespace, and its shared library stays loaded.
    [[ ${SYSTEM:-linux} == linux || $* != *@(namespace:|unloaded:libatomic)* ]] || return 0
    check "$*" timeout 120 "$@"
}
