/* What both programs do so that keys and personal data do not outlive their use. Linking this also
 * makes free() and realloc() wipe what they give up, in every library of the process. */
#pragma once

/* Switches core dumps off. Call it before anything else. */
void eg_process_harden(void);

/* Wipes what earlier calls left on this thread's stack, below the caller. */
void eg_process_wipe_stack(void);
