suites += ['reader/link/isodep', 'reader/link/nfc', 'reader/link/nfc_survey', 'reader/link/pcsc']
