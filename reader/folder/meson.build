reader_sources += files()
