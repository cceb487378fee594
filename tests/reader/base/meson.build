suites += ['reader/base/date', 'reader/base/text']
