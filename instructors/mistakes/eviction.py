from . import Mistake

BITS, EVICT = "mm/structures/bits.c", "mm/replacement/replacement.c"
CLEANING = "mm/cleaning/cleaning.c"

MISTAKES = [
    Mistake("the dirty bit forgotten", BITS, "frame->modified = frame->dirty = true;",
            "frame->modified = true;", "dirty-bit", "the frame must remember"),
    Mistake("a dirty page dropped", CLEANING, "    if (frame->dirty)\n        start_write(frame);",
            "    if ((frame->dirty = false))\n        start_write(frame);",
            "round-trip", "A dirty page must be written"),
    Mistake("the dirty bit tested before the unmapping", EVICT,
            "    bits_unmap_all(frame);\n    if (frame->dirty &&",
            "    bool dirty = frame->dirty;\n    bits_unmap_all(frame);\n    if (dirty &&",
            "round-trip", "before you test `dirty`"),
    Mistake("clean pages written too", EVICT, "bits_unmap_all(frame);",
            "bits_unmap_all(frame);\n    frame->dirty = true;",
            "clean-pages", "A clean page is never written"),
    Mistake("a victim left mapped", EVICT, "bits_unmap_all(frame);", "bits_take_all_dirty(frame);",
            "pressure", "must be unmapped"),
    Mistake("only one sharer unmapped", EVICT, "bits_unmap_all(frame);",
            "bits_unmap(mapping_first(frame->vpage));", "two-writers", "Unmap them all"),
    Mistake("a write that nobody is told of", CLEANING, "observe(PAGE_WRITTEN, frame);", "",
            "replay", "PAGE_WRITTEN"),
    Mistake("the dirty bit cleared after the write", CLEANING, "    vpage->stored = true;\n",
            "    vpage->stored = true;\n    frame->dirty = false;\n",
            "during-the-write", "not when it ends"),
    Mistake("no guarantee of progress", EVICT, " || progress_needs(frame->vpage)", "",
            "progress", "progress_needs"),
    Mistake("a failed write taken for a good one", CLEANING, "    frame->dirty = true;\n", "",
            "failed-write", "dirty again"),
]
