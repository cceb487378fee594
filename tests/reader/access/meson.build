suites += [
  'reader/access/bac', 'reader/access/messaging', 'reader/access/pace_vectors',
  'reader/access/proofs',
]

# OpenPACE is GPL, so nothing but this test links it. Its headers use deprecated OpenSSL types.
test('reader/access/openpace',
  executable('test-reader-access-openpace', 'test_openpace.c',
    c_args: '-UOPENSSL_NO_DEPRECATED',
    dependencies: [support, dependency('libeac', include_type: 'system')]),
  env: test_env, protocol: 'tap', timeout: 300,
)
suites += 'reader/access/cvc'
