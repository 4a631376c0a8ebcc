# For use as a subproject, which gets atomrt_dep. To install atomrt, use configure.
project('atomrt', 'c', license: 'MIT', meson_version: '>=0.54')

cc = meson.get_compiler('c')
headers = include_directories('include')
section = get_option('section')
is_hosted = host_machine.system() in ['linux', 'android'] and section == 'auto'

flags = ['-ffunction-sections', '-fdata-sections']
if section != 'auto'
  flags += '-DATOMRT_SECTION=' + section
endif
foreach switch : ['no_exclusives', 'check_masking', 'table_small', 'table_wide']
  if get_option(switch)
    flags += '-DATOMRT_' + switch.to_upper()
  endif
endforeach

# What GCC inlines would not take the section's lock.
for_callers = []
if (get_option('no_exclusives') or section in ['rp2040', 'two_cores']) and cc.get_id() == 'gcc'
  for_callers += '-fno-inline-atomics'
endif

# The calls appear after link-time optimisation, too late to take unfinished code from an archive.
runtime = static_library('atomrt', 'src/atomrt.c', c_args: flags + '-fno-lto', pic: is_hosted,
  include_directories: [headers, include_directories('.', 'src')],
  dependencies: is_hosted ? [dependency('threads'), cc.find_library('dl', required: false)] : [])

version = cc.get_define('ATOMRT_VERSION', prefix: '#include <atomrt/atomrt.h>', include_directories: headers)
atomrt_dep = declare_dependency(link_with: runtime, include_directories: headers,
  compile_args: for_callers, version: version.strip('"'))
meson.override_dependency('atomrt', atomrt_dep)
