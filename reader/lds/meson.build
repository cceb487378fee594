reader_sources += files('document.c')
