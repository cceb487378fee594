# Set-ups that several tests share.
rig_sources = []
rig_deps = [support]
rig_sources += files('inspection.c', 'replay.c')

rig_sources += files('specimen.c')
rig_sources += files('lane.c')
rig_sources += files('endurance.c', 'meter.c', 'queue.c', 'specimen.c')
rig_sources += files('authority.c', 'desk.c')
rig_sources += files('forger.c', 'trust.c')
rig_sources += files('echo.c', 'pcscd.c', 'pn532.c')
rig_sources += files('values.c')
rig_deps += [jpeg, openjpeg] # the picture tests encode their own

rigs = declare_dependency(
  link_with: static_library('rigs', rig_sources, dependencies: rig_deps),
  dependencies: rig_deps,
)
