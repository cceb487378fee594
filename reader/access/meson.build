reader_sources += files()
reader_sources += files('cvc.c', 'cvc_issue.c', 'rights.c')
