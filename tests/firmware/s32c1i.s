/*
 * S32C1I and its registers, for Debian's assembler, which knows only the lx106. The library's own
 * text stays as a real assembler takes it, and firmware.sh holds these encodings against LLVM's.
 */
.irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    .set .La\n, \n
.endr
.set .Lscompare1, 12
.set .Latomctl, 99

.macro s32c1i value, base, offset
    .byte .L\value << 4 | 2, 0xe0 | .L\base, \offset / 4
.endm

.macro move_special name, opcode, register, special
    .ifdef .L\special
    .byte .L\register << 4, .L\special, \opcode
    .else
    \name\().\special \register
    .endif
.endm

.macro rsr register, special
    move_special rsr, 0x03, \register, \special
.endm

.macro wsr register, special
    move_special wsr, 0x13, \register, \special
.endm
