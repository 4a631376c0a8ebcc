%bcond_without check

# The libraries are in a folder that the loader does not search, so they satisfy nobody's need for
# libatomic.so.1. Nor does the link to one create such a need.
%global __provides_exclude_from ^%{_libdir}/atomrt/.*$
%global __requires_exclude_from ^%{_libdir}/atomrt/.*\\.so$

Name:           atomrt
Version:        0.18.0
Release:        1%{?dist}
Summary:        Tools to try, benchmark and diagnose atomic operations
License:        MIT
Source0:        %{name}-%{version}.tar.gz

BuildRequires:  gcc make pkgconfig(libpci)
%ifarch %{?valgrind_arches}%{!?valgrind_arches:x86_64 aarch64}
BuildRequires:  valgrind-devel
%endif
%if %{with check}
BuildRequires:  pkgconfig(check) python3
%endif
Requires:       %{name}-libs%{?_isa} = %{version}-%{release}

%description
atomrt runs a program on the library, traces its calls, and tells which
libatomic it would load. atomrt-bench compares libatomics size by size.
atomrt-pcie says whether PCIe atomics work on a machine, and what blocks them.

%package libs
Summary:        Drop-in replacement for GCC's libatomic

%description libs
The functions that compilers call when they cannot inline an atomic operation,
and a build of them for memory behind PCIe, AXI or a NoC. They are installed in
a directory of their own, and no program uses them until asked to.

%package devel
Summary:        Development files for atomrt
Requires:       %{name}-libs%{?_isa} = %{version}-%{release}
Provides:       %{name}-static = %{version}-%{release}

%description devel
Headers, static libraries, bus models, pkg-config and CMake files, and manual
pages.

%package default
Summary:        Make atomrt the system's libatomic.so.1
Requires:       %{name}-libs%{?_isa} = %{version}-%{release}

%description default
While this package is installed, the dynamic loader finds atomrt before GCC's
library, which stays in place. Removing the package switches back.

%prep
%setup -q

%build
%configure --without-cuda
%make_build

%install
%make_install
mkdir -p %{buildroot}%{_sysconfdir}/ld.so.conf.d
echo %{_libdir}/atomrt >%{buildroot}%{_sysconfdir}/ld.so.conf.d/00-atomrt-%{_arch}.conf

%if %{with check}
%check
# One at a time, since the races need every core.
make check
%endif

%post default -p /sbin/ldconfig

%postun default -p /sbin/ldconfig

%files
%doc README.md docs
%{_bindir}/atomrt*
%{_libdir}/atomrt/trace
%{_mandir}/man[17]/*

%files libs
%license LICENSE
%dir %{_libdir}/atomrt
%dir %{_libdir}/atomrt/bus
%{_libdir}/atomrt/libatomic.so.1
%{_libdir}/atomrt/bus/libatomic.so.1

%files devel
%{_includedir}/atomrt
%{_libdir}/atomrt/*.a
%{_libdir}/atomrt/*.so
%{_libdir}/atomrt/bus/*.a
%{_libdir}/atomrt/bus/*.so
%{_libdir}/cmake/atomrt
%{_libdir}/pkgconfig/*.pc
%{_mandir}/man3/*

# Not marked as configuration, which would be left behind.
%files default
%{_sysconfdir}/ld.so.conf.d/*.conf
