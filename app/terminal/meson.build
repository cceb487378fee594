app_sources += files(
  'chain.c', 'folder.c', 'install.c', 'key_file.c', 'request.c', 'session.c', 'signer.c',
  'status.c', 'token.c',
)
app_deps += dependency('p11-kit-1', include_type: 'system')
