reader_sources += files('oid.c', 'tlv.c')
reader_sources += files('dir.c')
