app_sources += files(
  'desk.c', 'events.c', 'flow.c', 'kit.c', 'lane.c', 'messages.c', 'metrics.c', 'outcome.c',
  'passenger.c', 'scanner.c', 'service.c', 'slot.c', 'stage.c', 'state.c', 'watchdog.c', 'worker.c',
)
