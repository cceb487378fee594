reader_sources += files('cipher.c', 'hash.c', 'key.c', 'number.c', 'random.c', 'signature.c')
