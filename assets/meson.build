subdir('po')
