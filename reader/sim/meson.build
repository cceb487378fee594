reader_sources += files()
reader_sources += files(
  'access_commands.c', 'chip.c', 'file_commands.c', 'proof_commands.c', 'quirks.c',
  'record_commands.c', 'settings.c', 'terminal_commands.c', 'transport.c',
)
reader_sources += files('pn532.c', 'pn532_card.c', 'pn532_firmware.c', 'vpcd.c')
