/* Runs crossings one after another, and watches what the process holds. */
#pragma once

/* Fails if the second half gains a descriptor or leaves a child. With `-m slow` it also fails if
 * that half gains memory; a short run cannot fill the caches, and is LeakSanitizer's to judge. */
void eg_test_endure(void (*cross)(void *data), void *data, unsigned crossings);
