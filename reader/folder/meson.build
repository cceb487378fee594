reader_sources += files('folder.c')
