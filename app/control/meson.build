app_sources += files('access.c', 'channel.c', 'client.c', 'protocol.c', 'server.c', 'timer.c')
