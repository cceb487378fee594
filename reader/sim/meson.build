reader_sources += files()
reader_sources += files(
  'access_commands.c', 'chip.c', 'file_commands.c', 'proof_commands.c', 'quirks.c',
  'record_commands.c', 'settings.c', 'terminal_commands.c', 'transport.c',
)
