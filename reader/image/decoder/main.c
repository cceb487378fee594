#include "reader/image/decoder/decoder.h"

#include <malloc.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    HEAP_STEP = 16 << 20,
    HUGE_PAGE = 2 << 20,
    USUAL_HEAP = 3 * HUGE_PAGE, /* for a face of 413 by 531 pixels */
};

EgDecoderStatus eg_pixels_allocate(EgPixels *pixels, uint32_t width, uint32_t height)
{
    if (width == 0 || height == 0)
        return EG_DECODER_MALFORMED;
    if (width > EG_MAX_IMAGE_SIDE || height > EG_MAX_IMAGE_SIDE ||
        (size_t)width * height > EG_MAX_IMAGE_PIXELS)
        return EG_DECODER_TOO_LARGE;
    *pixels = (EgPixels){{width, height}, malloc(EG_PIXEL_SIZE * width * height)};
    return pixels->rgb ? EG_DECODER_DONE : EG_DECODER_NO_MEMORY;
}

static bool put(const void *data, size_t size)
{
    return write(STDOUT_FILENO, data, size) == (ssize_t)size;
}

/* Fresh pages are a sixth of the time that a face takes. One heap that only grows touches the
 * fewest, and huge ones, where the kernel has them, take fewer faults. */
static void prepare_heap(void)
{
    mallopt(M_MMAP_THRESHOLD, HEAP_STEP);
    mallopt(M_TRIM_THRESHOLD, 4 * HEAP_STEP);
    mallopt(M_TOP_PAD, HEAP_STEP);
    uint8_t *heap = malloc(HUGE_PAGE + USUAL_HEAP);
    if (!heap)
        return;
    size_t unaligned = HUGE_PAGE - (uintptr_t)heap % HUGE_PAGE;
    (void)madvise(heap + unaligned, USUAL_HEAP, MADV_HUGEPAGE);
    /* What lies before the first huge page stays taken, so that nothing is put there. */
    void *volatile taken = realloc(heap, unaligned);
    (void)taken;
}

static EgDecoderStatus run(void)
{
    prepare_heap();
    off_t size = lseek(STDIN_FILENO, 0, SEEK_END);
    const uint8_t *data =
        size > 2 ? mmap(NULL, (size_t)size, PROT_READ, MAP_PRIVATE, STDIN_FILENO, 0) : MAP_FAILED;
    if (data == MAP_FAILED)
        return EG_DECODER_MALFORMED;
    if (!eg_sandbox_enter())
        return EG_DECODER_NO_SANDBOX;

    EgPixels pixels = {0};
    bool is_jpeg = data[0] == 0xFF && data[1] == 0xD8;
    EgDecoderStatus status =
        (is_jpeg ? eg_decode_jpeg : eg_decode_jpeg2000)(data, (size_t)size, &pixels);
    if (status != EG_DECODER_DONE)
        return status;
    return put(&pixels.header, sizeof pixels.header) &&
                   put(pixels.rgb, EG_PIXEL_SIZE * pixels.header.width * pixels.header.height)
               ? EG_DECODER_DONE
               : EG_DECODER_NO_MEMORY;
}

int main(void)
{
    _exit((int)run());
}
