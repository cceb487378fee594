# Set-ups that several tests share.
rig_sources = []
rig_deps = [support]

rigs = declare_dependency(
  link_with: static_library('rigs', rig_sources, dependencies: rig_deps),
  dependencies: rig_deps,
)
