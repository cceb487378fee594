app_sources += files('config.c', 'keys.c', 'process.c', 'spelling.c', 'syntax.c', 'values.c')
