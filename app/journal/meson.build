app_sources += files('chain.c', 'database.c', 'entries.c')
app_deps += sqlite
