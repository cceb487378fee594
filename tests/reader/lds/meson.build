foreach name : ['corpus', 'data_group', 'lds2', 'mrz', 'security_info', 'sod']
  suites += 'reader/lds' / name
endforeach
