reader_sources += files('oid.c', 'tlv.c')
