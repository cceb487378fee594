reader_sources += files('cvc.c', 'cvc_issue.c', 'rights.c')
reader_sources += files(
  'active_auth.c', 'bac.c', 'chip_auth.c', 'messaging.c', 'pace.c', 'pace_suite.c', 'password.c',
  'terminal_auth.c',
)
