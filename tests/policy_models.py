"""The rules of docs/policies.md, written the slow and obvious way, to check the C against."""

from types import SimpleNamespace


def parse(string):
    return [(item.removesuffix(":w"), item.endswith(":w")) for item in string.split()]


def fixed(name, frames, string, tick=1, k=2, ties="lru"):
    """The pages in the slots after each reference, for the policies that only rank pages."""
    references = parse(string)
    future = [page for page, _ in references]
    slots, uses, result = [], {}, []
    for now, (page, write) in enumerate(references):
        key = {
            "opt": lambda e: -(future + [e.page]).index(e.page, now),
            "fifo": lambda e: e.loaded,
            "lifo": lambda e: -e.loaded,
            "lru": lambda e: uses[e.page][-1],
            "mru": lambda e: -uses[e.page][-1],
            "lfu": lambda e: (e.count, e.loaded if ties == "fifo" else uses[e.page][-1]),
            "mfu": lambda e: (-e.count, e.loaded if ties == "fifo" else uses[e.page][-1]),
            "nur": lambda e: (e.r, e.m, e.loaded),
            "aging": lambda e: (e.r, e.history, e.loaded),
            "lru-k": lambda e: (([-1] * k + uses[e.page])[-k], uses[e.page][-1]),
        }[name]
        entry = next((e for e in slots if e.page == page), None)
        if not entry:
            entry = SimpleNamespace(page=page, loaded=now, count=0, m=False, history=0)
            if len(slots) < frames:
                slots.append(entry)
            else:
                slots[slots.index(min(slots, key=key))] = entry
        entry.r, entry.m, entry.count = True, entry.m or write, entry.count + 1
        uses.setdefault(page, []).append(now)
        if (now + 1) % tick == 0:
            for e in slots:
                e.history, e.r = e.history >> 1 | e.r << 7, False
        result.append([e.page for e in slots])
    return result


def clock(spec, frames, string, start=(), hand=0):
    """The slots as (page, r, m) after each reference, and the write-backs, for the four clocks."""
    slots, result, written = [list(entry) for entry in start], [], 0

    def sweep():
        nonlocal written
        for step in range(4 * frames):
            entry = slots[at := (hand + step) % frames]
            _, r, m = entry
            if spec == "enhanced-clock:passes=2":
                second_pass = step // frames % 2
                if (r, m) == (0, second_pass):
                    return at
                entry[1] = r and not second_pass
            elif r:
                entry[1] = 0
            elif m and spec == "enhanced-clock":
                entry[2], written = 0, written + 1
            else:
                return at

    for page, write in parse(string):
        entry = next((e for e in slots if e[0] == page), None)
        if entry:
            entry[1:] = 1, entry[2] or write
        elif len(slots) < frames:
            slots.append([page, spec != "clock:load=0", write])
        else:
            at = sweep()
            written += slots[at][2]
            slots[at], hand = [page, spec != "clock:load=0", write], at + 1
        result.append([(page, int(r), int(m)) for page, r, m in slots])
    return result, written


def ws(pages, window):
    return [set(pages[max(0, t - window):t + 1]) for t in range(len(pages))]


def vmin(pages, window):
    def stays(page, t):
        last = max(u for u in range(t + 1) if pages[u] == page)
        return page in pages[last + 1:last + window + 1]

    return [{pages[t]} | {p for p in set(pages[:t]) if stays(p, t)} for t in range(len(pages))]


def pff(pages, tau):
    resident, previous, result = set(), 0, []
    for t, page in enumerate(pages):
        if page not in resident:
            resident = set(pages[previous + 1:t + 1]) if t - previous > tau else resident | {page}
            previous = t
        result.append(resident)
    return result


def car(pages, c):
    """The paper's figure 2, with its four lists."""
    t1, t2, b1, b2, bit, p, result = [], [], [], [], {}, 0, []
    for x in pages:
        hit = x in t1 + t2
        if not hit and len(t1 + t2) == c:
            while True:
                clock, history = (t1, b1) if len(t1) >= max(1, p) else (t2, b2)
                head = clock.pop(0)
                (t2 if bit[head] else history).append(head)
                if not bit[head]:
                    break
                bit[head] = False
            if x not in b1 + b2 and len(t1 + b1) == c:
                b1.pop(0)
            elif x not in b1 + b2 and len(t1 + t2 + b1 + b2) == 2 * c:
                b2.pop(0)
        if x in b1:
            p = min(p + max(1, len(b2) // len(b1)), c)
        elif x in b2:
            p = max(p - max(1, len(b1) // len(b2)), 0)
        if not hit:
            (t2 if x in b1 + b2 else t1).append(x)
            b1, b2 = [y for y in b1 if y != x], [y for y in b2 if y != x]
        bit[x] = hit
        result.append(set(t1 + t2))
    return result
