app_sources = []
app_deps = [verify, json]

subdir('policy')
subdir('config')
subdir('terminal')
subdir('journal')
subdir('report')
subdir('crossing')
subdir('write')
subdir('specimen')
subdir('lane')
subdir('control')
subdir('doctor')

app = declare_dependency(
  link_with: static_library('app', app_sources, dependencies: app_deps),
  dependencies: app_deps,
)

subdir('cli')
egate = executable('egate', cli_sources, dependencies: app, install: true)
