ui_deps = [
  app,
  dependency('gtk4', version: '>= 4.8', include_type: 'system'),
  dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
  cc.find_library('m'),
]

ui_sources = files('application.c')
# What is compiled into the program: paths under ui/ or assets/.
ui_resources = ['org.egate.Kiosk.svg']

# Each has a .c and a .ui file.
widgets = ['window', 'look/button', 'look/frame', 'look/heading']
widgets += ['input/key_form', 'traveller/details', 'traveller/prompt']
widgets += ['document/holder_card', 'document/stamp_page']
widgets += ['demo/result_page', 'demo/tray', 'demo/workings']
foreach widget : widgets
  ui_sources += files(widget + '.c')
  ui_resources += widget + '.ui'
endforeach
ui_sources += files('input/draft.c', 'input/wedge.c')
ui_sources += files('look/art.c', 'look/language.c', 'look/parts.c', 'look/split.c')
ui_sources += files('look/stage.c', 'look/theme.c')
ui_sources += files('look/words.c')
ui_sources += files('traveller/scene.c', 'traveller/screen.c', 'document/checks.c')
ui_sources += files('demo/overview.c', 'demo/transcript.c')
subdir('officer')

foreach sheet : ['console', 'contrast', 'demo', 'document', 'frame', 'kiosk', 'palette', 'traveller']
  ui_resources += 'css' / sheet + '.css'
endforeach
foreach drawing : [
  'again', 'attract-seal', 'attract', 'camera', 'closed', 'done', 'find-birth', 'find-can',
  'find-expiry', 'find-number', 'go-arrow', 'go', 'hold-waves', 'hold', 'officer',
  'place-passport', 'place', 'scan-passport', 'scan',
]
  ui_resources += 'art' / drawing + '.svg'
endforeach
foreach icon : [
  'back', 'chip', 'clock', 'contrast', 'erase', 'exchange', 'failed', 'keyboard', 'list',
  'next', 'open', 'passed', 'passport', 'person', 'plane', 'seal', 'shield', 'skipped', 'stamp',
  'state', 'warning',
]
  ui_resources += 'icons' / icon + '.svg'
endforeach

resource_lines = ''
foreach path : ui_resources
  resource_lines += '    <file>@0@</file>\n'.format(path)
endforeach
resources = import('gnome').compile_resources('kiosk-resources',
  configure_file(input: 'kiosk.gresource.xml.in', output: '@BASENAME@',
    configuration: {'FILES': resource_lines}),
  source_dir: ['.', '../assets'],
  c_name: 'eg_kiosk',
)

kiosk = executable('egate-kiosk', 'main.c',
  link_whole: static_library('kiosk-resources', resources, dependencies: gio, c_args: '-w'),
  link_with: static_library('ui', ui_sources, dependencies: ui_deps),
  dependencies: ui_deps,
  install: true,
)
install_data('../assets/org.egate.Kiosk.svg',
  install_dir: get_option('datadir') / 'icons/hicolor/scalable/apps')
