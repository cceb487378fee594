# Each folder adds its programs to `suites`: 'reader/lds/mrz' is reader/lds/test_mrz.c.
suites = []

test_env = environment({
  'EGATE_SOURCE_DIR': meson.project_source_root(),
  'EGATE_BUILD_DIR': meson.project_build_root(),
  'G_DEBUG': 'fatal-warnings',
  # No test may reach a real reader, or a pcscd that it did not start.
  'LIBNFC_AUTO_SCAN': 'false',
  'PCSCLITE_CSOCK_NAME': '/nonexistent/pcscd.comm',
})

subdir('threads')
subdir('support')
subdir('rigs')
foreach folder : ['base', 'iso7816', 'crypto', 'lds', 'folder', 'image', 'link', 'access', 'sim']
  subdir('reader' / folder)
endforeach
subdir('verify')
subdir('app')
subdir('packaging')

fs = import('fs')
foreach suite : suites
  program = executable('test-' + suite.replace('/', '-'),
    fs.parent(suite) / 'test_' + fs.name(suite) + '.c',
    dependencies: [support, rigs],
  )
  test(suite, program, env: test_env, protocol: 'tap', timeout: 300)
endforeach

if get_option('kiosk')
  subdir('ui')
endif
subdir('bench')
subdir('fuzz')
