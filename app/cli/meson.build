# The table of commands, in the order of --help. NAME.c defines eg_NAME_commands.
commands = []
commands += 'inspect'
commands += 'verify'
commands += 'lane'
commands += 'trust'
commands += 'terminal'
commands += 'journal'
commands += 'issue'
commands += 'specimen'
commands += 'demo'
commands += 'mrz'
commands += 'dump'
commands += 'chip'
commands += 'doctor'

cli_sources = files('command.c', 'inspection.c', 'main.c', 'options.c')
cli_sources += files('trust_show.c')

command_list = ''
foreach name : commands
  cli_sources += files(name + '.c')
  command_list += ' X(eg_@0@_commands)'.format(name)
endforeach
configure_file(output: 'commands.h', configuration: {'EG_COMMAND_LISTS(X)': command_list})
