from . import Mistake

MISTAKES = [
    Mistake("the copy freed when it is read", "mm/swap/compress.c",
            "packed->runs[run].word;\n", "packed->runs[run].word;\n    compress_forget(slot);\n",
            "clean-again", "A clean page is never written"),
    Mistake("an old copy that hides a write to the device", "mm/swap/compress.c",
            "    compress_forget(slot);\n",
            "    if (count_runs(page) <= MOST_RUNS)\n        compress_forget(slot);\n",
            "rewritten", "even one that goes to the device"),
    Mistake("a copy that outlives its slot", "mm/swap/backing.c",
            "compress_forget(block);", "(void)0;",
            "freed", "when its slot is freed"),
    Mistake("a file's block taken for a slot", "mm/swap/backing.c",
            "if (backing == &swap_area)\n", "if (block < swap_area.size)\n",
            "files", "blocks of files too"),
    Mistake("bytes never given back to the budget", "mm/swap/compress.c",
            "    bytes_used -= size_for(packed->count);\n", "",
            "budget", "go back to the budget"),
    Mistake("no test for NULL", "mm/swap/compress.c",
            "heap_alloc(size);\n    if (!packed)\n        return false;", "heap_alloc(size);",
            "no-memory", "can give NULL"),
]
