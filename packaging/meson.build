datadir = get_option('datadir')
docdir = datadir / 'doc/egate'
programs = {'egate': egate}

install_subdir('../docs', install_dir: docdir, strip_directory: true)
install_subdir('examples', install_dir: datadir / 'egate')
install_data('60-egate.rules', install_dir: 'lib/udev/rules.d')

if get_option('kiosk')
  programs += {'egate-kiosk': kiosk}
  install_data('org.egate.Kiosk.desktop', install_dir: datadir / 'applications')
  install_data('org.egate.Kiosk.metainfo.xml', install_dir: datadir / 'metainfo')
  places = {
    'BINDIR': prefix / get_option('bindir'),
    'DOCDIR': prefix / docdir,
    'STATEDIR': prefix / get_option('localstatedir') / 'lib/egate',
    'SYSCONFDIR': prefix / get_option('sysconfdir'),
  }
  configure_file(input: 'egate-kiosk.service.in', output: '@BASENAME@', configuration: places,
    install_dir: 'lib/systemd/system')
  configure_file(input: 'egate.sysusers.in', output: 'egate.conf', configuration: places,
    install_dir: 'lib/sysusers.d')
endif

if meson.can_run_host_binaries()
  manual = [find_program('python3'), files('manual.py')]
  foreach name, program : programs
    custom_target(input: name + '.1.in', output: name + '.1',
      command: [manual, 'page', program, '@INPUT@', '@OUTPUT@'],
      install: true, install_dir: get_option('mandir') / 'man1')
    custom_target(name + '-completion', input: name + '.bash.in', output: name,
      command: [manual, 'completion', program, '@INPUT@', '@OUTPUT@'],
      install: true, install_dir: datadir / 'bash-completion/completions')
  endforeach
endif
