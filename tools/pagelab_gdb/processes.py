"""`procs`: the process table."""

from pagelab_gdb import kernel

ROW = "{:1}{:>4} {:>6}  {:10} {:>10} {:>6} {:>11} {:>7} {:>6} {:>3}  {}"
HEADINGS = ("", "pid", "parent", "state", "CR3", "pages", "working set", "faults", "major", "cpu",
            "name")


def row(process: kernel.Value) -> str:
    space, parent = process["space"], process["parent"]
    state = kernel.enum_word(process["state"], "process_state")
    memory = ["-"] * 5
    if space:
        if space["suspended"]:
            state = "suspended"
        directory = int(space["directory"]) - kernel.KERNEL_BASE
        counts = (space["mapping_count"], space["working_set"]["pages"], space["faults"],
                  space["major_faults"])
        memory = [f"{directory:#010x}", *(str(int(count)) for count in counts)]
    marker = "*" if process == kernel.current_process() else ""
    return ROW.format(marker, int(process["pid"]), int(parent["pid"]) if parent else "-", state,
                      *memory, int(process["cpu"]), process["name"].string(errors="replace"))


class Procs(kernel.Command):
    """List the processes; * marks the current one.
Usage: procs
`pages` counts the pages that a process has referenced, resident or not. `cpu` is the processor
on which it runs, or ran last."""

    name = "procs"

    def run(self, argument: str) -> None:
        print(ROW.format(*HEADINGS))
        for process in kernel.members(kernel.variable("all_processes"), "process"):
            print(row(process))
