suites += ['verify/corpus', 'verify/forgeries', 'verify/clones', 'verify/records', 'verify/quirks']
suites += ['verify/import', 'verify/store', 'verify/revocation']
suites += ['verify/deviations', 'verify/command']
