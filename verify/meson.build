verify_sources = files()
verify_deps = [reader, sqlite]

verify = declare_dependency(
  link_with: static_library('verify', verify_sources, dependencies: verify_deps),
  dependencies: verify_deps,
)
