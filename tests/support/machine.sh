# shellcheck shell=bash

# runs_machine ARCHITECTURE CPU QEMU-OPTION...: boots root/ in a virtual machine without a network,
# and leaves its output in `console`. Its init must print a line for each command, and then
# "all commands have run".
runs_machine() {
    (cd root && find . | cpio --quiet -o -H newc) >initramfs
    timeout 800 "qemu-system-$1" -cpu "$2" -m 1G -nic none -display none -monitor none -serial stdio \
        -no-reboot -initrd initramfs "${@:3}" </dev/null |
        tr -d '\r' | sed -E "s/^(ok|not ok|skip): /&$2, /" | tee console
    check "$2: every command ran" grep '^all commands have run' console
    check "$2: every command passed" fails grep '^not ok' console
}
