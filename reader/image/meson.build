jpeg = dependency('libjpeg', include_type: 'system')
openjpeg = dependency('libopenjp2', include_type: 'system')
seccomp = dependency('libseccomp', include_type: 'system')

# A sanitizer needs more address space and system calls than the sandbox allows.
unsanitized = {
  'c_args': '-fno-sanitize=all',
  'link_args': '-fno-sanitize=all',
  'override_options': ['b_sanitize=none', 'b_coverage=false'],
}
sandbox_source = files('decoder/sandbox.c')

image_decoder = executable('egate-image',
  'decoder/jpeg.c', 'decoder/jpeg2000.c', 'decoder/main.c', sandbox_source,
  include_directories: root,
  dependencies: [jpeg, openjpeg, seccomp],
  kwargs: unsanitized,
  install: true,
  install_dir: get_option('libexecdir') / 'egate',
)

# Whatever links the reader needs the decoder when it runs, so it is built along.
reader_sources += custom_target(
  output: 'decoder-built.h', command: ['touch', '@OUTPUT@'], depends: image_decoder,
)
reader_sources += files('decoding.c', 'format.c', 'png.c')
reader_deps += dependency('zlib', include_type: 'system')
