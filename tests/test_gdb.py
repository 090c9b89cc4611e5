"""Real GDB on the real kernel, through `make gdb` and `make qemu-gdb`."""

import re
import shlex
from pathlib import Path

import pytest
from host import environment
from terminal import plain

from pagelab.build import FOLDER_NAME, ROOT, find_make

PROMPT = "(gdb) "
ENVIRONMENT = environment(TERM="dumb", GDB_FLAGS="-nx")


class Gdb:
    def __init__(self, child):
        self.child = child
        child.expect_exact(PROMPT)
        self.opening = plain(child.before)
        self("set width 0")

    def __call__(self, line):
        self.child.sendline(line)
        self.child.expect_exact(PROMPT)
        answer = plain(self.child.before).partition("\n")[2]
        assert "Python" not in answer and "Traceback" not in answer, answer
        return answer

    def number(self, expression):
        return int(self(f"print/x {expression}").split()[-1], 16)

    def functions(self):
        return re.findall(r"^#\d+ +(?:0x\w+ in )?(<.*?>|\w+) \(", self("backtrace"), re.M)


@pytest.fixture
def make_gdb(terminal):
    def make_gdb(*variables):
        command = [find_make(), "--silent", "gdb", f"BUILD={FOLDER_NAME}", *variables]
        return Gdb(terminal(command, cwd=ROOT, env=ENVIRONMENT))

    return make_gdb


def test_the_walk_in_the_manual(make_gdb):
    """Its commands work, and the page's state is as it says. Numbers move with every edit."""
    page = (ROOT / "docs/debugging.md").read_text()
    walk = "".join(re.findall(r"```console\n(.*?)```", page, re.S))
    first, *steps = walk.split(PROMPT)
    assert first.startswith("$ make gdb RUN=onefault\n") and len(steps) > 10

    def gist(text):
        return re.sub(r"(?<!=)\b(0x[0-9a-f]+|\d+)\b", "N", text).split()

    gdb = make_gdb("RUN=onefault")
    assert "Page fault of onefault" in gdb.opening and "U=1" in gdb.opening
    for step in steps:
        command, _, shown = step.partition("\n")
        answer = gdb(command)
        assert "No symbol" not in answer and "not defined" not in answer, command
        if command.startswith(("fault", "pte", "print ")):
            assert gist(answer) == gist(shown), command
        if command.startswith("print/d"):
            assert answer == shown


def test_the_commands_tell_the_truth(make_gdb):
    gdb = make_gdb("RUN=onefault", "OPTS=frames=16 policy=clock")
    gdb("break-fault program=onefault address=page+100 access=write")
    gdb("continue")
    address = gdb.number("&'onefault.c'::page")
    assert gdb.number("$cr2") == gdb.number("address") == address
    assert re.search(rf"CR2 +{address:#010x}.*in touch at .*P=0.*W=1.*U=1", gdb("fault"), re.S)
    assert "optimized out" not in gdb("info args") + gdb("info locals")
    assert gdb("pte").endswith("not present\n")

    saved = [gdb.number(f"$trap()->{name}") for name in ("eip", "esp", "ebp", "eax", "ebx", "esi")]
    assert "page[0] = 42" in gdb("frame function touch")
    assert [gdb.number(f"${name}") for name in ("eip", "esp", "ebp", "eax", "ebx", "esi")] == saved

    gdb("break-program onefault printf")
    gdb("continue")
    walk = gdb("pte page")
    physical, frame = re.search(r"dirty\n +physical +(\w+), in frame (\d+)", walk).groups()
    assert gdb(f"monitor xp /1ub {physical}").split()[-1] == "42"
    assert re.search(rf" {frame}  active +1 1  {address:#010x} of onefault", gdb("frames all"))
    assert re.search(rf"\* +3 +1  running +{gdb.number('$cr3'):#010x}.* onefault", gdb("procs"))
    assert "read-only, kernel" in gdb("pte page_fault")

    for mistake in ("pte nonsense", "frames 16", "frames 1 2 3", "break-fault 12", "fault",
                    "break-fault program=absent", "break-program onefault nowhere"):
        assert gdb(mistake).startswith(mistake.split()[0] + ": ")


def test_the_hand_is_the_policys(make_gdb):
    gdb = make_gdb("RUN=loop pages=40", "OPTS=frames=16 policy=clock daemon=off")
    gdb("break-fault address=0x40000000+30*4096")
    gdb("continue")
    hand = int(re.search(r"hand -> +(\d+)", gdb("frames"))[1])
    assert gdb.number("(struct frame *)global_pool->slots[global_pool->hand] - core_map") == hand


def test_a_students_program_faulting_inside_a_system_call(make_gdb, glibc_program):
    source = """#include <fcntl.h>
        #include <unistd.h>
        _Alignas(4096) char buffer[4096];
        int main(void) { return read(open("/dev/zero", O_RDONLY), buffer, 8) != 8; }"""
    gdb = make_gdb(f"RUN={shlex.quote(str(glibc_program(source, name='my program')))}")
    gdb("break-fault address=buffer")
    gdb("continue")
    assert "U=0" in gdb("fault")
    functions = gdb.functions()
    inner = functions.index("<trap frame: page fault in kernel mode>")
    assert functions[inner + 1] == "user_copy"
    assert "<trap frame: system call in user mode>" in functions[inner:]
    assert functions[-1] == "main"


def test_a_panic_is_decoded_and_keeps_the_machine(make_gdb):
    gdb = make_gdb("RUN=onefault")
    gdb("set variable space = 0")
    gdb.child.sendline("continue")
    gdb.child.expect(r"(?s)panic: page fault in the kernel.*\n  page_fault at mm/fault\.c:\d+")
    gdb.child.sendline("backtrace")
    gdb.child.expect(r"in page_fault \(space=0x0,")


def test_ctrl_c_stops_the_guest_and_quit_ends_it(make_gdb):
    gdb = make_gdb("RUN=sh -c 'echo asleep; sleep 100000000'")
    gdb.child.sendline("continue")
    gdb.child.expect("asleep")
    gdb.child.sendintr()
    gdb.child.expect_exact(PROMPT)
    assert "swapd" in gdb("procs")
    gdb.child.sendline("quit")
    gdb.child.finish()


def test_a_refused_option_ends_the_session(terminal):
    command = [find_make(), "gdb", f"BUILD={FOLDER_NAME}", "OPTS=policy=best"]
    child = terminal(command, cwd=ROOT, env=ENVIRONMENT)
    assert "unknown policy 'best'" in child.finish() and child.exitstatus != 0


def listening_addresses(port):
    tables = [path for name in ("tcp", "tcp6") if (path := Path("/proc/net") / name).exists()]
    rows = [line.split() for table in tables for line in table.read_text().splitlines()]
    sockets = [row[1].split(":") for row in rows if row[3] == "0A"]
    return [address for address, number in sockets if int(number, 16) == port]


def test_two_terminals(terminal, tmp_path):
    machine = terminal([find_make(), "qemu-gdb", f"BUILD={FOLDER_NAME}"], cwd=ROOT, env=ENVIRONMENT)
    machine.expect(r"run:\s+(\S.*?gdb-(\d+)'?)\r\n")
    command, port = machine.match.groups()
    gdb = Gdb(terminal([*shlex.split(command), "-nx"], cwd=tmp_path, env=ENVIRONMENT))
    assert listening_addresses(int(port)) == ["0100007F"]
    assert "not running" in gdb("procs")

    # The shell and echo fault at the same addresses first, and must not stop it.
    gdb("break-fault program=onefault address=page")
    gdb.child.sendline("continue")
    machine.prompt()
    assert machine.command("echo first") == "first\n"
    machine.send("onefault\r")
    gdb.child.expect_exact(PROMPT)
    assert gdb.functions()[-3:] == ["<trap frame: page fault in user mode>", "touch", "main"]
    assert "region_for_fault" in gdb("list")
    gdb("detach")
    assert "now holds 42" in machine.prompt()


def test_every_local_is_readable_through_an_eviction_a_write_and_the_read_back(make_gdb):
    gdb = make_gdb("RUN=loop pages=40", "OPTS=frames=16 policy=clock")
    gdb("break-fault address=0x40000000+12*4096")
    gdb("continue")
    gdb("delete")
    seen = set()
    for function in ("reclaim_frame", "replacement_evict_somewhere", "clock_victim",
                     "replacement_evict", "cleaning_start_write", "cleaning_done", "start_read",
                     "fetch_done", "mapping_install"):
        gdb(f"tbreak {function}")
        assert f", {function} (" in gdb("continue")
        for _ in range(4):
            whole = gdb("backtrace -no-filters -full").partition("<signal handler called>")[0]
            assert not re.search(r"optimized out|error reading|\?\? \(", whole), whole
            gdb("step")
        seen.update(gdb.functions())
    assert {"page_fault", "daemon_main", "device_done"} <= seen

    gdb("tbreak clock_victim")
    gdb("continue")
    gdb("next")
    assert "(struct page *) 0x" in gdb("print page")


def test_a_kernel_threads_backtrace_ends_where_it_began(make_gdb):
    gdb = make_gdb("RUN=loop pages=40", "OPTS=frames=16")
    gdb("break replacement_evict_somewhere if $_caller_is(\"daemon_main\")")
    gdb("continue")
    assert gdb.functions() == ["replacement_evict_somewhere", "daemon_main", "vm_run_daemon",
                               "thread_start"]
    assert "stopped" not in gdb("backtrace")


def test_pte_says_where_an_absent_page_is(make_gdb):
    gdb = make_gdb("RUN=loop pages=200", "OPTS=frames=128 policy=fifo")
    assert "never touched by this process, and in " in gdb("pte")
    assert "page 0 of the file bin/loop, which nobody maps" in gdb("frames")
    assert "in no region" in gdb("pte 0x30000000")

    gdb("break-fault address=0x40000000+199*4096")
    gdb("continue")
    gdb("delete")
    places = [re.search(r"  page +(.*)|$", gdb(f"pte 0x40000000+{page}*4096"))[1]
              for page in (0, 1, *range(70, 90), 199)]
    first, second = (int(re.fullmatch(r"in swap block (\d+)", place)[1]) for place in places[:2])
    assert second == first + 1 and places[-1] == "never touched"
    assert any("free pool" in (place or "") for place in places)

    gdb(re.search(r"watch .*", gdb("pte address"))[0])
    assert "Old value = 0\n" in gdb("continue") and "mapping_install" in gdb.functions()


def test_a_program_that_exits_says_so(make_gdb):
    gdb = make_gdb("RUN=sh -c 'exit 3'")
    answer = gdb("continue")
    assert "exited with status 3" in answer and "error" not in answer.lower()
    assert "not running" in gdb("procs")
