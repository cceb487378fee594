project('egate', 'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: [
    'c_std=c17', 'warning_level=2', 'werror=true', 'buildtype=debugoptimized', 'b_pie=true',
  ],
)

cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE', '-DOPENSSL_NO_DEPRECATED', '-DG_LOG_DOMAIN="egate"',
  '-Wconversion', '-Wshadow', '-Wformat=2', '-Wundef', '-Wvla', '-Wwrite-strings',
  '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wimplicit-fallthrough',
  '-fstack-protector-strong', '-fstack-clash-protection',
  cc.get_supported_arguments('-fcf-protection'),
  language: 'c',
)
if get_option('optimization') != '0' and get_option('b_sanitize') == 'none'
  add_project_arguments('-U_FORTIFY_SOURCE', '-D_FORTIFY_SOURCE=2', language: 'c')
endif
if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', '-fno-sanitize-recover=all', language: 'c')
endif
add_project_link_arguments('-Wl,-z,relro,-z,now,-z,noexecstack', language: 'c')

prefix = get_option('prefix')
build_config = configuration_data()
build_config.set_quoted('EG_VERSION', meson.project_version())
foreach folder : ['bindir', 'libexecdir', 'datadir', 'localedir', 'sysconfdir', 'localstatedir']
  build_config.set_quoted('EG_' + folder.to_upper(), prefix / get_option(folder))
endforeach
configure_file(output: 'build-config.h', configuration: build_config)

root = include_directories('.')
gio = dependency('gio-unix-2.0', version: '>= 2.74', include_type: 'system')
json = dependency('json-glib-1.0', include_type: 'system')
openssl = dependency('libcrypto', version: '>= 3.0', include_type: 'system')
sqlite = dependency('sqlite3', include_type: 'system')

subdir('reader')
subdir('verify')
subdir('assets')
subdir('app')
if get_option('kiosk')
  subdir('ui')
endif
subdir('packaging')
if get_option('tests')
  subdir('tests')
elif get_option('fuzz')
  subdir('tests/fuzz')
endif
