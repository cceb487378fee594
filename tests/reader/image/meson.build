suites += ['reader/image/image', 'reader/image/sandbox']

executable('rogue', 'rogue.c', sandbox_source,
  include_directories: root,
  dependencies: seccomp,
  kwargs: unsanitized,
)
