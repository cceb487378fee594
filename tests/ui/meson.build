# Each is test_NAME.py, run by Debian's own Python, which has python3-gi.
ui_suites = []
ui_suites += 'officer'
ui_suites += ['gate', 'checkin', 'demo', 'kiosk']
ui_suites += 'translations'

foreach suite : ui_suites
  test('ui/' + suite, find_program('/usr/bin/python3'), args: ['-B', files('test_' + suite + '.py')],
    env: test_env, protocol: 'tap', timeout: 600)
endforeach
