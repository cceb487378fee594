app_sources += files('state.c')
