app_sources += files('append.c', 'biometric.c', 'job.c', 'ledger.c', 'stamp.c', 'visa.c')
