suites += 'reader/sim/strictness'
