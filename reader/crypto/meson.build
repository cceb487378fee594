reader_sources += files('cipher.c', 'group.c', 'group_mapping.c', 'group_parameters.c', 'hash.c', 'key.c', 'number.c', 'random.c', 'signature.c')
