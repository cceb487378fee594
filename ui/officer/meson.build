foreach widget : ['bearer', 'console', 'decision', 'ledger', 'pane', 'row', 'stay', 'tile']
  ui_sources += files(widget + '.c')
  ui_resources += 'officer' / widget + '.ui'
endforeach
ui_sources += files('dossier.c', 'fields.c', 'marks.c', 'officer.c', 'situation.c', 'travel.c')
