suites += 'packaging/packaging'
