reader_sources = []
reader_deps = [gio, openssl]

subdir('base')
subdir('iso7816')
subdir('crypto')
subdir('lds')
subdir('folder')
subdir('image')
subdir('link')
subdir('access')
subdir('sim')

reader = declare_dependency(
  link_with: static_library('reader', reader_sources,
    include_directories: root, dependencies: reader_deps),
  include_directories: root,
  dependencies: reader_deps,
)
