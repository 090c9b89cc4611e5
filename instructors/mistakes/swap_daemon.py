from . import Mistake

DAEMON, SETS = "mm/replacement/daemon.c", "mm/load_control/working_set.c"
MECHANISM, RULE = "mm/load_control/suspension.c", "mm/load_control/textbook.c"

MISTAKES = [
    Mistake("writes under way not counted", DAEMON, " + frames_in_state[FRAME_LEAVING]", "",
            "watermarks", "LEAVING"),
    Mistake("the newest victim reused first", "mm/structures/frame.c",
            "list_push_back(&free_pool", "list_push_front(&free_pool", "pool-order", "to the back"),
    Mistake("a waiting fault never woken", "mm/structures/frame.c",
            "&frame->link);\n    frame_notify();\n}\n\nvoid frame_join_pool",
            "&frame->link);\n}\n\nvoid frame_join_pool", "burst", "frame_notify"),
    Mistake("a rescued frame left in the free pool", "mm/replacement/rescue.c",
            "    frame_withdraw(frame);\n", "", "rescue", "Withdraw the frame"),
    Mistake("a use that is never forgotten", SETS, "        mapping->used = false;\n", "",
            "ageing", "clears mapping->used"),
    Mistake("a shared page counted twice", SETS, "demand += vpage->wanted++ == 0;",
            "demand++, vpage->wanted++;", "shared-demand", "from 0 to 1"),
    Mistake("a running job's pages swapped out", MECHANISM, "if (!mapping->vpage->wanted)", "",
            "suspension", "`wanted`"),
    Mistake("a suspension although all fit", RULE, "is_overloaded() && ", "",
            "no-needless-suspension", "is_overloaded()"),
    Mistake("room for everyone", RULE, "waiter, waiter->need)", "NULL, 0)", "room",
            "with its need"),
    Mistake("a turn that never ends", RULE,
            "all_turns_are_over() || (has_room(first) && !someone_paged)",
            "frames_needed(NULL, first, first->need) <= capacity()", "turns", "keeps_its_frames"),
    Mistake("a rescue beyond the quota", "mm/replacement/rescue.c",
            "    local_evict(pool);\n", "", "rescue-at-quota", "local_evict"),
    Mistake("no room for a job that is larger than memory", RULE, "all_turns_are_over() || ", "",
            "giants", "all_turns_are_over"),
]
