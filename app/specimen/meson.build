app_sources += files(
  'catalogue.c', 'cv_chain.c', 'groups.c', 'holders.c', 'keys.c', 'mishaps.c', 'pki.c',
  'pki_lists.c', 'protocols.c', 'records.c', 'specimen.c', 'world.c',
)
app_sources += import('gnome').compile_resources('pictures',
  '../../assets/specimens/specimens.gresource.xml',
  source_dir: '../../assets/specimens',
  c_name: 'eg_pictures',
)
