app_sources += files('pki.c', 'pki_lists.c')
