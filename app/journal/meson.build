app_sources += files('chain.c', 'database.c', 'entries.c', 'export.c')
app_deps += sqlite
