app_sources += files('assessment.c', 'history.c', 'policy.c')
