suites += ['reader/folder/folder']
