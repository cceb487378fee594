suites += ['app/crossing/suites', 'app/crossing/chip_quirks', 'app/crossing/reading']
suites += ['app/crossing/readers', 'app/doctor/doctor']
suites += ['app/specimen/catalogue', 'app/specimen/demo', 'app/soak']
suites += ['app/write/stamps', 'app/write/interruptions']
