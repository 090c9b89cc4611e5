"""List the replacement policies and their parameters.

A SPEC is a name and any parameters, as in nth-chance:n=3. Time counts references in a replay, and
milliseconds of CPU when a policy runs the whole system. docs/policies.md has the exact rules.
"""

import argparse
import json
import textwrap

from pagelab import engines, replay_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="only these")
    parser.add_argument("--json", action="store_true", help="as a JSON list")


def print_entry(head: str, text: str, indent: int) -> None:
    print(textwrap.fill(text, max(replay_arguments.terminal_width(), indent + 20),
                        initial_indent=head.ljust(indent), subsequent_indent=" " * indent,
                        break_on_hyphens=False))


def print_policy(policy: engines.Json, indent: int) -> None:
    aliases = " or ".join(policy["aliases"].split())
    remarks = [f"also called {aliases}"] if aliases else []
    remarks += ["replay only"] if policy["needs_future"] else []
    summary = policy["summary"] + (f" ({'; '.join(remarks)})" if remarks else "")
    print_entry(f"  {policy['name']}", summary or "(no summary)", indent)
    for each in policy["parameters"]:
        unbounded = each["most"] >= 10**9
        values = f"{each['least']} or more" if unbounded else f"{each['least']} to {each['most']}"
        print_entry(f"    :{each['name']}={each['default']} ", f"{each['meaning']} ({values})",
                    indent + 2)
        if each["other_name"]:
            less = f" - {each['other_excess']}" if each["other_excess"] else ""
            print_entry(f"    :{each['other_name']}=N ",
                        f"as books give it: the same as {each['name']} = N{less}", indent + 2)


def main(args: argparse.Namespace) -> int:
    try:
        policies = engines.policies(*args.names)
    except engines.EngineFailed as failure:
        return failure.status
    if args.json:
        print(json.dumps(policies, indent=2))
        return 0
    indent = 4 + max(len(policy["name"]) for policy in policies)
    gap = ""
    for variable, title in ((False, "Fixed allocation (give --frames)"),
                            (True, "Variable allocation (no --frames)")):
        if group := [policy for policy in policies if policy["variable"] == variable]:
            print(gap + title)
            gap = "\n"
            for policy in group:
                print_policy(policy, indent)
    return 0
