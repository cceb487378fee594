app_sources += files('access.c', 'channel.c', 'client.c', 'mirror.c', 'protocol.c', 'server.c', 'timer.c')
