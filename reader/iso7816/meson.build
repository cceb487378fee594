reader_sources += files('apdu.c', 'atr.c', 'binary.c', 'card.c', 'dir.c', 'names.c', 'oid.c', 'records.c', 'select.c', 'tlv.c')
