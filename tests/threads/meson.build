glib_order = shared_module('glib-order', 'glib_order.c',
  dependencies: gio, override_options: ['b_sanitize=none'], build_by_default: false)

if get_option('b_sanitize') == 'thread'
  test_env.set('LD_PRELOAD', glib_order.full_path())
  test_env.set('G_SLICE', 'always-malloc')
  test_env.set('TSAN_OPTIONS', 'suppressions=' + meson.current_source_dir() / 'libraries.supp')
endif
