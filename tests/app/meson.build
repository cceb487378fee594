suites += ['app/crossing/suites', 'app/crossing/chip_quirks', 'app/crossing/reading']
suites += ['app/crossing/readers', 'app/doctor/doctor']
suites += ['app/specimen/catalogue', 'app/specimen/demo', 'app/soak/crossings', 'app/soak/gate']
suites += ['app/write/stamps', 'app/write/interruptions']
suites += ['app/write/issuing', 'app/write/readers', 'app/policy/assessment', 'app/journal/journal']
suites += ['app/terminal/chains', 'app/terminal/tokens']
suites += ['app/report/commands', 'app/report/report', 'app/report/schema']
suites += ['app/config/config', 'app/control/control', 'app/cli/inspect']
suites += ['app/lane/gate', 'app/lane/kiosks', 'app/lane/service']
if get_option('b_sanitize') == 'none'
  suites += 'app/config/process'
endif
