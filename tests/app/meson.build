suites += ['app/crossing/suites', 'app/crossing/chip_quirks', 'app/crossing/reading']
