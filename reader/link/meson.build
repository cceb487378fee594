reader_sources += files('link.c')
