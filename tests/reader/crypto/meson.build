suites += 'reader/crypto/validation'
