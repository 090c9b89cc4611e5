from . import Mistake

MISTAKES = [
    Mistake("the zero page writable for its only mapping", "mm/structures/mapping.c",
            "if (mapping->vpage == zero_page)", "if (false)",
            "lone-reader", "even if it is the only one"),
    Mistake("writes sent to the zero page too", "mm/fault.c",
            "if (access == ACCESS_READ)", "if (true)",
            "reads", "Only a read"),
    Mistake("shared memory taken for private", "mm/fault.c",
            "!vpage->in_object && !vpage->frame", "!vpage->in_file && !vpage->frame",
            "objects", "in_object"),
    Mistake("a page in swap taken for zeros", "mm/fault.c",
            " && !vpage->stored;", " && !vpage->in_file;",
            "swapped", "may be in swap"),
    Mistake("the old copy left in swap", "mm/replacement/replacement.c",
            "        vpage_free_block(frame->vpage);\n", "",
            "cleared", "vpage_free_block"),
]
