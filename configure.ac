AC_PREREQ([2.69])
AC_INIT([atomrt],
        m4_esyscmd_s([sed -n 's/^#define ATOMRT_VERSION "\(.*\)"/\1/p' include/atomrt/atomrt.h]))
AC_CONFIG_SRCDIR([src/core/mechanism.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CANONICAL_HOST
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar no-define -Wall -Wno-portability])
AM_SILENT_RULES([yes])

hosted=yes
AS_CASE([$host_os],
    [linux*], [host_system=linux],
    [mingw* | windows*], [host_system=windows],
    [none* | eabi* | elf*], [host_system=none hosted=no],
    [host_system=posix])

dnl Firmware toolchains may have no C library, so configure's own probes must not need one.
AS_IF([test $hosted = no], [CPPFLAGS="-ffreestanding $CPPFLAGS" LDFLAGS="-nostdlib $LDFLAGS" cross_compiling=yes])
AC_NO_EXECUTABLES
AC_PROG_CC
AM_PROG_AS
AM_PROG_AR
AC_PROG_RANLIB
AS_IF([test $host_system = windows], [AC_CHECK_TOOL([NM], [nm], [nm])])
AC_PROG_LN_S
AC_PROG_SED

dnl ATOMRT_IF(preprocessor condition, then, else)
AC_DEFUN([ATOMRT_IF],
    [AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
#if !($1)
#error no
#endif
typedef int not_empty;]])], [$2], [$3])])

dnl src/os/system.h says why.
ATOMRT_IF([defined __ANDROID__], [host_system=posix])

dnl ATOMRT_FLAG(variable, flag) appends the flag if the compiler takes it.
AC_DEFUN([ATOMRT_FLAG], [
    saved_CFLAGS=$CFLAGS
    CFLAGS="$CFLAGS $RUNTIME_OVERRIDES $strict $2"
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int f(void); int f(void) { return 0; }]])], [$1="$$1 $2"])
    CFLAGS=$saved_CFLAGS])
dnl Clang only warns of some flags that it lacks. But if the user's own draw a warning, all would fail.
strict= RUNTIME_OVERRIDES=
ATOMRT_FLAG([strict], [-Werror])

dnl ATOMRT_INLINES(machine mode, expression on *object, then, else). It reads the assembly: linking proves
dnl nothing where libgcc has the function, or where libatomic is linked by default as in GCC 16.
AC_DEFUN([ATOMRT_INLINES], [
    cat >conftest.c <<'_END'
typedef unsigned __attribute__((mode($1))) bare;
typedef bare __attribute__((aligned(sizeof(bare)))) word;
word f(word *pointer, word value)
{
    word *object = __builtin_assume_aligned(pointer, sizeof(word));
    return $2;
}
_END
    AS_IF([$CC $CPPFLAGS $CFLAGS $RUNTIME_OVERRIDES -O1 -g0 -w -S conftest.c -o conftest.s >&AS_MESSAGE_LOG_FD 2>&1 &&
           test -s conftest.s && ! grep -E '__(atomic|sync)_' conftest.s >&AS_MESSAGE_LOG_FD], [$3], [$4])
    rm -f conftest.c conftest.s])

AC_ARG_WITH([port],
    [AS_HELP_STRING([--with-port=generic], [use the compiler's builtins instead of the CPU's own port])])
AC_ARG_WITH([os],
    [AS_HELP_STRING([--with-os=posix], [on Linux, use only what the other ELF systems have too])])
AC_ARG_WITH([table],
    [AS_HELP_STRING([--with-table=NAME],
        [the lock table: default; small, in 24 KiB; or wide, for many objects and cores, on which a page mapped twice is not atomic])])
AS_CASE([$with_table],
    ["" | default], [with_table=default],
    [small], [AC_DEFINE([ATOMRT_TABLE_SMALL])],
    [wide], [AC_DEFINE([ATOMRT_TABLE_WIDE])],
    [AC_MSG_ERROR([--with-table takes 'default', 'small' or 'wide'])])
AC_ARG_WITH([section],
    [AS_HELP_STRING([--with-section=NAME],
        [on bare metal, the critical section: mask (the default), external, rp2040, two_cores, freertos or unprivileged])])
AC_ARG_ENABLE([exclusives],
    [AS_HELP_STRING([--disable-exclusives], [on bare metal, use the section for every width])])
AC_ARG_ENABLE([masking-check],
    [AS_HELP_STRING([--enable-masking-check], [on bare metal, stop at atomrt_cannot_mask if the section does not exclude])])
AS_IF([test $hosted = yes], [
    AS_IF([test -n "$with_section" || test "$enable_exclusives" = no || test "$enable_masking_check" = yes],
        [AC_MSG_ERROR([--with-section, --disable-exclusives and --enable-masking-check are for bare metal])])
    section="none (there is a lock table)"
], [
    AS_CASE([$with_section],
        [""], [ATOMRT_IF([defined ATOMRT_SECTION], [section="as the flags say"], [with_section=mask])],
        [mask | external | rp2040 | two_cores | freertos | unprivileged], [],
        [AC_MSG_ERROR([--with-section takes mask, external, rp2040, two_cores, freertos or unprivileged])])
    AS_IF([test -n "$with_section"], [section=$with_section; AC_DEFINE_UNQUOTED([ATOMRT_SECTION], [$section])])
    AS_IF([test "$enable_exclusives" = no], [AC_DEFINE([ATOMRT_NO_EXCLUSIVES])])
    AS_IF([test "$enable_masking_check" = yes], [AC_DEFINE([ATOMRT_CHECK_MASKING])])])
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])

AS_CASE([$host_system:$with_os],
    [*: | $host_system:$host_system], [SYSTEM=$host_system],
    [linux:posix], [SYSTEM=posix],
    [AC_MSG_ERROR([$host_os cannot have --with-os=$with_os])])
AC_SUBST([SYSTEM])
AS_IF([test $SYSTEM = posix], [
    ATOMRT_IF([defined __ELF__], [AC_DEFINE([ATOMRT_OS_POSIX])],
        [AC_MSG_ERROR([atomrt runs on ELF systems, MinGW and bare metal, not on $host_os])])])

AC_ARG_ENABLE([system-library],
    [AS_HELP_STRING([--enable-system-library], [install libatomic in LIBDIR itself, and give programs no run path])])
AS_CASE([$enable_system_library:$host_system],
    [:* | no:*], [enable_system_library=no],
    [*:windows], [AC_MSG_ERROR([--enable-system-library is not for Windows, which has no place for it])],
    [yes:*], [],
    [AC_MSG_ERROR([--enable-system-library takes no value])])
AM_CONDITIONAL([SYSTEM_LIBRARY], [test $enable_system_library = yes])

dnl ATOMRT_PART(name, help, whether it can be built, why not) sets builds_NAME to yes, or to "no (why)".
AC_DEFUN([ATOMRT_PART], [
    AC_ARG_ENABLE([$1], [AS_HELP_STRING([--disable-$1], [$2])])
    AS_IF([test "$enable_$1" = no], [builds_$1="no (--disable-$1)"],
          [$3], [builds_$1=yes],
          [builds_$1="no ($4)"])
    AM_CONDITIONAL(m4_toupper([$1]), [test "$builds_$1" = yes])])

ATOMRT_PART([shared], [leave out the shared library, and the tools that load it], [test $hosted = yes], [bare metal])
ATOMRT_PART([static], [do not install libatomic.a], [true])
ATOMRT_PART([tools], [leave out the tools and the examples], [test $hosted = yes], [bare metal])
ATOMRT_IF([__SIZEOF_INT__ < 4], [bus_needs="a 32-bit int"], [bus_needs=])
AS_IF([test $host_system = windows], [bus_needs=POSIX])
ATOMRT_PART([bus], [leave out the bus build and its models], [test -z "$bus_needs"], [needs $bus_needs])

dnl Only a run path could lead a program to the shared bus build, so a system library has the archive.
AM_CONDITIONAL([BUS_SHARED], [test "$builds_bus:$builds_shared:$enable_system_library" = yes:yes:no])
AM_CONDITIONAL([BUS_STATIC], [test "$builds_static" = yes || test $enable_system_library = yes])

dnl ATOMRT_TOOL(name, the systems that it runs on, those in words, whether it loads the library)
AC_DEFUN([ATOMRT_TOOL], [
    AS_IF([test "$builds_tools" != yes], [builds_$1=$builds_tools],
          [$4 && test "$builds_shared" != yes], [builds_$1=$builds_shared],
          [AS_CASE([$host_system], [$2], [builds_$1=yes], [builds_$1="no (needs $3)"])])
    AM_CONDITIONAL(m4_toupper([TOOL_$1]), [test "$builds_$1" = yes])])

ATOMRT_TOOL([atomrt], [linux], [Linux], [true])
ATOMRT_TOOL([bench], [linux | windows], [Linux or Windows], [true])
ATOMRT_TOOL([pcie], [linux], [Linux], [false])
AS_IF([test "$builds_shared" != yes && test "$builds_static" != yes],
    [AC_MSG_ERROR([--disable-static leaves no library, since the shared one is not built either])])

AC_MSG_CHECKING([which port to build])
PORT=`$CC $CPPFLAGS $CFLAGS -include confdefs.h -I"$srcdir/src" -E -dM -x c "$srcdir/arch/choice.h" 2>&AS_MESSAGE_LOG_FD |
    $SED -n 's/^@%:@define ARCH_\(@<:@A-Z0-9@:>@*\) *$/\1/p' | $SED y/$as_cr_LETTERS/$as_cr_letters/`
AS_IF([test ! -f "$srcdir/arch/$PORT/port.h"], [AC_MSG_FAILURE([the compiler cannot read arch/choice.h])])
AS_CASE([$PORT], [s390x | power | m68k], [uses_builtins=yes], [uses_builtins=no])
AS_IF([test $SYSTEM = windows && test $PORT != x86], [AC_MSG_ERROR([Windows builds are for x86])])
AS_CASE([$with_port],
    ["" | $PORT], [],
    [generic], [test $uses_builtins = yes || PORT=generic],
    [AC_MSG_ERROR([--with-port takes '$PORT' or 'generic' with this compiler])])
AC_MSG_RESULT([$PORT])
AC_SUBST([PORT])
AS_IF([test $hosted = no && test $PORT = generic && test "${with_section:-external}" != external],
    [AC_MSG_ERROR([atomrt cannot mask interrupts on this core. Use --with-section=external, and supply
atomrt_enter_critical and atomrt_leave_critical, as in atomrt/critical.h.])])

WARNING_CFLAGS="-Wall -Wextra -Wshadow -Wmissing-prototypes"
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])
dnl Clang warns about any atomic that needs this library.
ATOMRT_FLAG([LARGE_ATOMICS_CFLAGS], [-Watomic-alignment -Wno-atomic-alignment])
AC_SUBST([LARGE_ATOMICS_CFLAGS])
dnl Only GCC can be told to turn every atomic into a call, which code that uses a bus window needs.
ATOMRT_FLAG([NO_INLINE_ATOMICS_CFLAGS], [-fno-inline-atomics])
AC_SUBST([NO_INLINE_ATOMICS_CFLAGS])
AM_CONDITIONAL([CALLS_ALL_ATOMICS], [test -n "$NO_INLINE_ATOMICS_CFLAGS"])

dnl RUNTIME_CFLAGS come before the user's flags. RUNTIME_OVERRIDES come after, since without them the
dnl library would be wrong.
RUNTIME_CFLAGS="-fvisibility=hidden -ffunction-sections"
dnl On Windows that would store the table's zeros in the file.
AS_IF([test $SYSTEM != windows], [RUNTIME_CFLAGS="$RUNTIME_CFLAGS -fdata-sections"])
dnl Compilers emit their calls to us after link-time optimisation has chosen what to keep.
ATOMRT_FLAG([RUNTIME_OVERRIDES], [-fno-lto])
dnl A sanitizer would report a widened access or a seqlock. src/detectors/ tells it the truth.
ATOMRT_FLAG([RUNTIME_OVERRIDES], [-fno-sanitize=all])
AS_IF([test $SYSTEM = windows], [
    dnl Otherwise GCC reaches each variable through a pointer, in case a DLL has it.
    ATOMRT_IF([defined __x86_64__], [ATOMRT_FLAG([RUNTIME_CFLAGS], [-mcmodel=small])])
], [test $hosted = yes], [
    RUNTIME_OVERRIDES="$RUNTIME_OVERRIDES -fPIC"
    ATOMRT_IF([defined __aarch64__], [ATOMRT_FLAG([RUNTIME_OVERRIDES], [-mno-outline-atomics])])
    dnl MIPS16 has neither LL and SC nor SYNC. Before MIPS32r2 the port is the generic one.
    ATOMRT_IF([defined __mips16], [RUNTIME_OVERRIDES="$RUNTIME_OVERRIDES -mno-mips16"])
    dnl Otherwise a byte store rewrites its neighbours, and floating-point exceptions trap or are lost.
    ATOMRT_IF([defined __alpha__], [RUNTIME_OVERRIDES="$RUNTIME_OVERRIDES -mbwx -mieee-with-inexact"])
    dnl On 32-bit PowerPC that would lengthen even the calls between our own files.
    ATOMRT_IF([!defined __powerpc__ || defined __powerpc64__], [ATOMRT_FLAG([RUNTIME_CFLAGS], [-fno-plt])])
    dnl Each cold part would need an unwinding entry of its own.
    ATOMRT_FLAG([RUNTIME_CFLAGS], [-fno-reorder-blocks-and-partition])])
AS_CASE([$PORT],
    [x86], [
        ATOMRT_FLAG([RUNTIME_CFLAGS], [-fcf-protection])
        dnl Padding between the paths of a function would add a twentieth, and gains nothing.
        ATOMRT_FLAG([RUNTIME_CFLAGS], [-fno-align-jumps])
        dnl The table's wide routines have their own, and GCC would add a second.
        ATOMRT_IF([!defined __AVX__], [ATOMRT_FLAG([RUNTIME_CFLAGS], [-mno-vzeroupper])])
        dnl Skylake and its kin cannot cache a jump that touches a 32-byte boundary.
        ATOMRT_FLAG([ALIGNMENT_CFLAGS], [-Wa,-mbranches-within-32B-boundaries])
        ATOMRT_FLAG([ALIGNMENT_CFLAGS], [-mbranches-within-32B-boundaries])
        RUNTIME_CFLAGS="$RUNTIME_CFLAGS $ALIGNMENT_CFLAGS"
        dnl For the benchmark. The runtime aligns only the functions that are marked HOT.
        ATOMRT_FLAG([ALIGNMENT_CFLAGS], [-falign-functions=64])],
    [mips | power], [
        dnl The 32-bit CPUs are short of storage, and padding and copied blocks would add a tenth.
        ATOMRT_IF([!defined __LP64__], [
            ATOMRT_FLAG([RUNTIME_CFLAGS], [-fno-align-functions -fno-align-jumps -fno-align-loops])
            ATOMRT_FLAG([RUNTIME_CFLAGS], [-freorder-blocks-algorithm=simple])])
        dnl There nearly every path needs a frame anyway, to find the library's data. STMW shortens them.
        ATOMRT_IF([defined __powerpc__ && !defined __LP64__], [
            ATOMRT_FLAG([RUNTIME_CFLAGS], [-fno-shrink-wrap])
            ATOMRT_FLAG([RUNTIME_CFLAGS], [-mmultiple])])],
    [aarch64], [ATOMRT_FLAG([RUNTIME_CFLAGS], [-mbranch-protection=standard])],
    [arm], [
        dnl Thumb-1 has no exclusives to choose at run time.
        ATOMRT_IF([__STDC_HOSTED__ && __ARM_ARCH < 7], [RUNTIME_OVERRIDES="$RUNTIME_OVERRIDES -marm"])])

AS_IF([test $hosted = yes && { test $PORT = generic || test $uses_builtins = yes; }], [
    AC_MSG_CHECKING([whether the compiler inlines a compare-and-swap])
    ATOMRT_INLINES([SI], [__atomic_compare_exchange_n(object, &value, 1, 0, 5, 5)],
        [AC_MSG_RESULT([yes])],
        [AC_MSG_RESULT([no])
         AC_MSG_ERROR([the compiler has no compare-and-swap instruction for this CPU, as for SPARC v8,
ColdFire and the 68000. The $PORT port is built on one, and would only call itself.
If the CPU is newer than that, name it in CFLAGS, as in -mcpu=leon3 or -mcpu=68020.])])])
AS_IF([test $PORT = generic], [
    AC_DEFINE([ATOMRT_PORT_GENERIC])
    AC_MSG_CHECKING([which 16-byte atomics the compiler inlines])
    inlined=none
    ATOMRT_INLINES([TI], [__sync_val_compare_and_swap(object, value, 1)],
        [AC_DEFINE([ATOMRT_COMPILER_INLINES_CAS_16]) inlined=compare-and-swap])
    AS_IF([test $inlined != none],
        [ATOMRT_INLINES([TI], [__atomic_load_n(object, 5)],
            [AC_DEFINE([ATOMRT_COMPILER_INLINES_LOAD_16]) inlined="$inlined and load"])])
    AC_MSG_RESULT([$inlined])])
AC_SUBST([RUNTIME_OVERRIDES])
AC_SUBST([RUNTIME_CFLAGS])
dnl These must follow a program's objects, where Automake allows no flag that it can see.
AC_SUBST([WHOLE_ARCHIVE], [-Wl,--whole-archive])
AC_SUBST([NO_WHOLE_ARCHIVE], [-Wl,--no-whole-archive])
AC_SUBST([ALIGNMENT_CFLAGS])

AS_IF([test $hosted = yes && test "$ac_no_link" = yes],
    [AC_MSG_FAILURE([the C compiler cannot link a program; is the target's C library installed?])])

dnl ATOMRT_OPTIONAL(name, help, probe, what is missing) sets have_NAME to yes, or to "no (why)".
dnl The probe sets found=yes. --with-NAME turns a miss into an error.
AC_DEFUN([ATOMRT_OPTIONAL], [
    AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [$2])])
    found=no
    AS_IF([test $hosted = no], [have_$1="no (bare metal)"],
          [test "$with_$1" = no], [have_$1="no (--without-$1)"],
          [$3
           AS_IF([test $found = yes], [have_$1=yes],
                 [test "$with_$1" = yes], [AC_MSG_ERROR([--with-$1 needs $4])],
                 [have_$1="no (needs $4)"])])
    AM_CONDITIONAL(m4_toupper([HAVE_$1]), [test "$have_$1" = yes])])

dnl ATOMRT_LINKS(libraries, includes, statement) is a probe.
AC_DEFUN([ATOMRT_LINKS], [
    saved_LIBS=$LIBS
    LIBS="$1 $LIBS"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[$2]], [[$3]])], [found=yes])
    LIBS=$saved_LIBS])

ATOMRT_OPTIONAL([valgrind], [leave out the annotations for Helgrind, DRD and Memcheck],
    [ATOMRT_LINKS([], [#include <valgrind/helgrind.h>
#if defined NVALGRIND || !defined __ELF__
#error Valgrind does not run here
#endif], [return RUNNING_ON_VALGRIND;])
     AS_IF([test $found = yes], [AC_DEFINE([ATOMRT_HAVE_VALGRIND])])],
    [Valgrind's headers])
ATOMRT_OPTIONAL([check], [leave out the unit tests],
    [CHECK_LIBS=`${PKG_CONFIG:-pkg-config} --libs check 2>/dev/null || echo -lcheck`
     ATOMRT_LINKS([$CHECK_LIBS], [#include <check.h>], [suite_create("");])],
    [the Check library])
AC_SUBST([CHECK_LIBS])
ATOMRT_OPTIONAL([ck], [leave out the tests and benchmark rows that use Concurrency Kit],
    [dnl Its headers describe the build machine, and a cross compiler may find them all the same.
     AS_IF([test "$cross_compiling" != yes], [ATOMRT_LINKS([], [#include <ck_pr.h>], [uint64_t n = 0; ck_pr_faa_64(&n, 1);])])
     AS_IF([test $found = yes], [AC_DEFINE([ATOMRT_HAVE_CK])])],
    [Concurrency Kit's headers])

ATOMRT_OPTIONAL([libpci], [make atomrt-pcie read only files, not the live machine],
    [AS_IF([test $host_system = linux], [ATOMRT_LINKS([-lpci], [#include <pci/pci.h>], [return !pci_alloc();])])
     AS_IF([test $found = yes], [AC_DEFINE([ATOMRT_HAVE_LIBPCI]) LIBPCI_LIBS=-lpci])],
    [libpci, on Linux])
AC_SUBST([LIBPCI_LIBS])

AC_ARG_VAR([CUDA_PATH], [the CUDA toolkit; by default the one whose nvcc is in PATH])
AC_ARG_VAR([CUDA_CLANG], [a Clang that can target every GPU in CUDA_ARCHS])
AC_ARG_VAR([CUDA_ARCHS], [the GPUs to build for; default "sm_75 sm_80 sm_86 sm_89 sm_90 sm_100 sm_120"])
AC_ARG_VAR([CUDA_SCOPE], [the scope of the device library's atomics: sys (the default) or gpu])
AC_ARG_VAR([CUDA_LOCK], [who takes the device library's locks: warp (the default), or plain for each lane])
: "${CUDA_ARCHS:=sm_75 sm_80 sm_86 sm_89 sm_90 sm_100 sm_120}" "${CUDA_SCOPE:=sys}" "${CUDA_LOCK:=warp}"
AS_CASE([$CUDA_LOCK], [warp | plain], [], [AC_MSG_ERROR([CUDA_LOCK is warp or plain])])
AS_CASE([$CUDA_SCOPE], [sys | gpu], [], [AC_MSG_ERROR([CUDA_SCOPE is sys or gpu])])
ATOMRT_OPTIONAL([cuda], [leave out the library for CUDA device code],
    [AC_MSG_CHECKING([for a Clang that the CUDA toolkit can assemble for])
     AS_IF([test -z "$CUDA_PATH"],
         [nvcc=`command -v nvcc || echo /usr/local/cuda/bin/nvcc`
          CUDA_PATH=`AS_DIRNAME(["$nvcc"])`; CUDA_PATH=`AS_DIRNAME(["$CUDA_PATH"])`])
     echo 'void f(__int128 *p) { __asm__("ld.relaxed.sys.b128 %0, @<:@%1@:>@;" : "=q"(*p) : "l"(p)); }' >conftest.c
     AS_IF([test "$cross_compiling" != yes && test -x "$CUDA_PATH/bin/nvcc"],
         [for clang in $CUDA_CLANG clang-22 clang-23 clang-24 clang; do
              found=yes
              for arch in $CUDA_ARCHS; do
                  $clang --target=nvptx64-nvidia-cuda --cuda-path="$CUDA_PATH" -march=$arch -O2 -w \
                      -c conftest.c -o conftest.o >&AS_MESSAGE_LOG_FD 2>&1 || { found=no; break; }
              done
              test $found = yes && CUDA_CLANG=$clang && break
          done])
     rm -f conftest.c conftest.o
     AS_IF([test $found = yes], [AC_MSG_RESULT([$CUDA_CLANG])], [AC_MSG_RESULT([none])])],
    [the CUDA toolkit and a Clang as new as clang-22])

glibc=no
AS_IF([test $hosted = yes], [
    AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <stdio.h>]], [[return __GLIBC__;]])], [glibc=yes])
    dnl Parts of libc that were separate libraries before glibc 2.34. The BSDs' libc has all that the
    dnl runtime calls, and loading their thread library into a program without one can break it.
    AS_CASE([$host_system:$host_os],
        [*:linux*], [AC_SEARCH_LIBS([pthread_create], [pthread])],
        [windows:*], [THREAD_LIBS="-static -lpthread"],
        [THREAD_LIBS=-lpthread])
    AS_IF([test $SYSTEM != windows], [AC_SEARCH_LIBS([dlopen], [dl])])
    AS_IF([test $SYSTEM = posix], [AC_CHECK_FUNCS([elf_aux_info getauxval])])
    MULTIARCH=`$CC $CFLAGS -print-multiarch 2>/dev/null`])
AC_SUBST([MULTIARCH])
AC_SUBST([THREAD_LIBS])
AC_SUBST([glibc])

AM_CONDITIONAL([HOSTED], [test $hosted = yes])
AM_CONDITIONAL([SYSTEM_LINUX], [test $SYSTEM = linux])
AM_CONDITIONAL([SYSTEM_POSIX], [test $SYSTEM = posix])
AM_CONDITIONAL([SYSTEM_WINDOWS], [test $SYSTEM = windows])
AM_CONDITIONAL([SHARED_OBJECT], [test "$builds_shared" = yes && test $SYSTEM != windows])
AM_CONDITIONAL([DLL], [test "$builds_shared" = yes && test $SYSTEM = windows])
AM_CONDITIONAL([NATIVE], [test "$cross_compiling" != yes])
AM_CONDITIONAL([GLIBC], [test $glibc = yes])
AM_CONDITIONAL([PORT_X86], [test $PORT = x86])
AM_CONDITIONAL([PORT_AARCH64], [test $PORT = aarch64])
AM_CONDITIONAL([PORT_ARM], [test $PORT = arm])
AM_CONDITIONAL([PORT_LOONGARCH], [test $PORT = loongarch])
AM_CONDITIONAL([PORT_POWER], [test $PORT = power])
AM_CONDITIONAL([PORT_HPPA], [test $PORT = hppa])
AM_CONDITIONAL([OWN_START_FILES], [test $PORT = aarch64 && test $glibc = yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AC_MSG_NOTICE([atomrt $VERSION

  host                   $host
  system layer           $SYSTEM
  port                   $PORT
  lock table             $with_table
  critical section       $section
  prefix                 $prefix
  system library         $enable_system_library
  shared library         $builds_shared
  static library         $builds_static
  tools                  $builds_tools
  atomrt run and info    $builds_atomrt
  atomrt-bench           $builds_bench
  atomrt-pcie            $builds_pcie
  bus build              $builds_bus
  Valgrind annotations   $have_valgrind
  unit tests             $have_check
  Concurrency Kit        $have_ck
  live atomrt-pcie       $have_libpci
  CUDA device library    $have_cuda
])
