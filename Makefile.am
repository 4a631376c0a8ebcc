# The build tree mirrors the installed one: lib/atomrt/ and bin/.
runtimedir = $(libdir)/atomrt
if SYSTEM_LIBRARY
library_folder =
else
library_folder = /atomrt
endif
# Where libatomic itself goes. Its variants, for buses, GPUs and tracing, always stay in runtimedir.
librarydir = $(libdir)$(library_folder)

INCLUDE_FLAGS = -I$(srcdir) -I$(srcdir)/include -I$(srcdir)/src -D_GNU_SOURCE
AM_CPPFLAGS = $(INCLUDE_FLAGS)
AM_CFLAGS = -std=gnu11 $(WARNING_CFLAGS)
ARFLAGS = cr

pkginclude_HEADERS = include/atomrt/atomrt.h include/atomrt/ptx.h include/atomrt/atomic_ref.cuh \
	include/atomrt/lock_table.cuh
ptxdir = $(pkgincludedir)/ptx
ptx_HEADERS = include/atomrt/ptx/atomics.h include/atomrt/ptx/fences.h \
	include/atomrt/ptx/mbarrier.h include/atomrt/ptx/registers.h include/atomrt/ptx/warp.h
detaildir = $(pkgincludedir)/detail
detail_HEADERS = include/atomrt/detail/direct.cuh include/atomrt/detail/gpu.cuh \
	include/atomrt/detail/halves.cuh include/atomrt/detail/host.cuh include/atomrt/detail/image.cuh \
	include/atomrt/detail/lock.h include/atomrt/detail/locked.cuh \
	include/atomrt/detail/operations.cuh include/atomrt/detail/orders.cuh \
	include/atomrt/detail/ptx_base.h include/atomrt/detail/ptx_operands.h \
	include/atomrt/detail/padding.cuh include/atomrt/detail/standard.cuh
bin_PROGRAMS =
noinst_PROGRAMS =
check_PROGRAMS =
TESTS =
TEST_EXTENSIONS = .sh
CLEANFILES =
EXTRA_DIST = CONTRIBUTING.md LICENSE README.md arch bench debian docs examples man scripts src tests \
	packaging/atomrt.pc.in packaging/atomrt-bus.pc.in packaging/atomrt-config.cmake.in \
	packaging/atomrt-config-version.cmake.in .ci .clang-format .clang-tidy .gitignore ruff.toml \
	CMakeLists.txt library.json meson.build meson_options.txt zephyr packaging/alpine \
	packaging/buildroot packaging/conda packaging/esp-idf packaging/openwrt packaging/rpm

# Whole directories are distributed, so drop what an in-tree build leaves in them. The runtime
# as one file exists only in the tarball.
dist-hook:
	chmod -R u+w $(distdir)
	find $(distdir) \( -name .deps -o -name __pycache__ -o -name .dirstamp -o -name '*.o' \
		-o -name '*.log' -o -name '*.trs' \) -prune -exec rm -rf {} +
	$(srcdir)/scripts/amalgamate >$(distdir)/atomrt.c

INSTALL_HOOKS = install-runtime-links
UNINSTALL_HOOKS = uninstall-runtime-links
noinst_DATA =
noinst_LIBRARIES =

include src/runtime.am
if DLL
include src/os/windows/dll.am
endif
include src/bus/bus.am
if HAVE_CUDA
include arch/nvptx/nvptx.am
endif
if TOOLS
include src/tools/tools.am
endif
if TOOL_BENCH
include bench/bench.am
endif
if HOSTED
include packaging/packaging.am
include tests/tests.am
endif

install-data-hook: $(INSTALL_HOOKS)
uninstall-hook: $(UNINSTALL_HOOKS)
	-rmdir "$(DESTDIR)$(runtimedir)/trace" "$(DESTDIR)$(runtimedir)" "$(DESTDIR)$(detaildir)" \
		"$(DESTDIR)$(ptxdir)" "$(DESTDIR)$(pkgincludedir)" 2>/dev/null
