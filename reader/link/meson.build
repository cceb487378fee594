reader_sources += files(
  'backend.c', 'either.c', 'isodep.c', 'isodep_start.c', 'link.c', 'nfc.c', 'nfc_device.c',
  'nfc_survey.c', 'pcsc.c', 'readers.c',
)
reader_deps += [
  dependency('libnfc', version: '>= 1.8', include_type: 'system'),
  dependency('libpcsclite', include_type: 'system'),
]
