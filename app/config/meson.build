app_sources += files('config.c', 'document_key.c', 'equipment.c', 'keys.c', 'process.c', 'spelling.c', 'syntax.c', 'values.c')
