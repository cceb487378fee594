/* Stands in for a decoder that a picture has taken over. It enters the real sandbox, does what the
 * fourth byte of its input says, and answers with one pixel if it survives. */
#include "reader/image/decoder/decoder.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

static bool has_other_descriptors(void)
{
    for (int fd = STDERR_FILENO + 1; fd < 256; fd++)
        if (fcntl(fd, F_GETFD) >= 0)
            return true;
    return false;
}

static bool misbehave(char deed, EgPixelsHeader *header)
{
    static void *volatile memory;
    switch (deed) {
    case 'f':
        return open("/dev/null", O_RDONLY) >= 0;
    case 's':
        return socket(AF_UNIX, SOCK_STREAM, 0) >= 0;
    case 'p':
        return fork() > 0;
    case 'x':
        return mmap(NULL, 4096, PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED;
    case 'c':
        __builtin_trap();
    case 'm':
        memory = malloc((size_t)(EG_DECODER_MEMORY_MB + 1) << 20);
        return memory != NULL;
    case 'l':
        while (!memory)
            continue;
        return true;
    case 'w':
        header->width = 2;
        return true;
    case 'W':
        header->width = header->height = UINT32_MAX;
        return true;
    default:
        return true;
    }
}

int main(void)
{
    char deed = 0;
    if (pread(STDIN_FILENO, &deed, 1, 3) != 1 || environ[0] || has_other_descriptors())
        return EG_DECODER_MALFORMED;
    if (deed == 'h')
        pause();
    if (!eg_sandbox_enter())
        return EG_DECODER_NO_SANDBOX;
    EgPixelsHeader header = {1, 1};
    bool survived = misbehave(deed, &header) && write(STDOUT_FILENO, &header, sizeof header) > 0 &&
                    write(STDOUT_FILENO, "RGB", EG_PIXEL_SIZE) > 0;
    _exit(survived ? EG_DECODER_DONE : EG_DECODER_NO_MEMORY);
}
