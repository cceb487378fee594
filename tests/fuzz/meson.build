fuzz_targets = declare_dependency(
  link_with: static_library('fuzz',
    'crossing.c', 'document.c', 'files.c', 'fuzz.c', 'main.c', 'specimens.c', 'text.c', 'trust.c',
    'wire.c',
    dependencies: app,
  ),
  # crossing.c edits what the simulated chip says before that is protected, and what it keeps.
  link_args: '-Wl,--wrap=eg_messaging_seal_response,--wrap=eg_folder_save_record',
  dependencies: app,
)

if get_option('fuzz')
  executable('egate-fuzz',
    dependencies: fuzz_targets,
    link_args: ['-fsanitize=fuzzer', '-Wl,--undefined=LLVMFuzzerTestOneInput'],
  )
else
  test('fuzz/seeds', executable('test-seeds', 'test_seeds.c', dependencies: [fuzz_targets, support]),
    env: test_env, protocol: 'tap', timeout: 300,
  )
endif
