"""The README shows what the product prints."""

import re

from pagelab import build

README = (build.ROOT / "README.md").read_text()


def test_the_replay_table_is_real(pagelab):
    command, table = re.search(r"```console\n\$ ./pagelab (.*?)\n(.*?)```", README, re.S).groups()
    assert pagelab(*command.split()).stdout.startswith(table)
