app_sources += files('compatibility.c', 'findings.c', 'health.c', 'machine.c')
