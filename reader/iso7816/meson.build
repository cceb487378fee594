reader_sources += files('oid.c', 'tlv.c')
reader_sources += files('dir.c')
reader_sources += files('apdu.c', 'atr.c', 'binary.c', 'card.c', 'oid.c', 'records.c', 'select.c', 'tlv.c')
