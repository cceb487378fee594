/* What both programs set for themselves before anything else. */
#pragma once

/* Switches core dumps off, since memory holds keys and personal data. */
void eg_process_harden(void);
