app_sources += files(
  'authorise.c', 'crossing.c', 'files.c', 'open.c', 'progress.c', 'prove.c', 'records.c', 'trace.c',
)
