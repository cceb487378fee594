reader_sources += files('bytes.c', 'date.c', 'error.c', 'file.c', 'notes.c', 'text.c')
