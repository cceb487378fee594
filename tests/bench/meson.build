bench_parts = [
  executable('stopwatch', 'stopwatch.c'),
  executable('bench',
    'exchanges.c', 'figures.c', 'floor.c', 'kiosk.c', 'main.c', 'processes.c', 'stock.c', 'times.c',
    dependencies: [support, rigs, openjpeg],
  ),
  egate,
]
if get_option('kiosk')
  bench_parts += kiosk
  bench_parts += executable('empty-window', 'empty_window.c',
    dependencies: dependency('libadwaita-1', include_type: 'system'),
  )
endif
alias_target('bench', bench_parts)
