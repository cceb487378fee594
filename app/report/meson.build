app_sources += files(
  'dump.c',
  'json.c',
  'mrz.c',
  'page.c',
  'pictures.c',
  'records.c',
  'report.c',
  'schema.c',
  'text.c',
)
