"""The examples in the documentation, so that tests can run them."""

import os
import re
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from tests.support.product import ROOT

PAGES = {
    path.name.removesuffix(".md"): path for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
}
FENCED = re.compile(r"(?ms)^```(\w*)\n(.*?)^```$")
_PROGRAM = re.compile(r"(edp|dbt|dask|superset|make|pip|python|\.venv/\S+|\.ci/\S+)( |$)")


@dataclass(frozen=True)
class Command:
    page: str
    line: str
    is_inline: bool = False

    def __str__(self):
        return f"{self.page}: {self.line}"

    @property
    def words(self):
        return shlex.split(self.line, comments=True)


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def prose_of(page):
    return FENCED.sub("", text_of(page))


def blocks(page, language):
    return [block.strip() for marked, block in FENCED.findall(text_of(page)) if marked == language]


def sql_blocks(page):
    return blocks(page.removesuffix(".md"), "sql")


def commands_of(page):
    """The commands of a page, in its blocks and then in its sentences. A script that stops on errors is one."""
    lines = []
    for block in blocks(page, "sh"):
        lines += [block] if block.startswith("set -e") else re.split(r"\n|; (?=edp )", block)
    lines += [block.partition("\n")[0].removeprefix("$ ") for block in blocks(page, "console")]
    loose = "\n".join(blocks(page, "")).splitlines() + re.findall(r"(?m)^    (.+)", prose_of(page))
    lines += filter(_PROGRAM.match, loose)
    inline = filter(_PROGRAM.match, re.findall(r"`([^`\n]+)`", prose_of(page)))
    return [
        *(Command(page, line) for line in dict.fromkeys(lines) if not line.startswith("export ")),
        *(Command(page, line, is_inline=True) for line in dict.fromkeys(inline) if line not in lines),
    ]


def matching(page, part):
    found = [command for command in commands_of(page) if part in command.line]
    assert found, f"{page} has no command with {part!r}"
    return found


def all_documented(page, part, stand_ins=None):
    """The arguments of each command of a page that holds `part`, with the test's own servers, paths and firms.

    A test that calls this or `documented` takes those commands over from tests/docs/test_examples.py.
    """
    stand_ins = stand_ins or {}
    found = [command.words[1:] for command in matching(page, part)]
    # An address that was not replaced would be a real one.
    foreign = {word for words in found for word in words if re.search(r"://|(^|=)/|^\d+\.\d+\.", word)}
    assert foreign <= stand_ins.keys(), f"{page} needs stand-ins for {foreign}"
    return [[str(stand_ins.get(word, word)) for word in words] for words in found]


def documented(page, part, stand_ins=None):
    [arguments] = all_documented(page, part, stand_ins)
    return arguments


def run_documented_script(page, part, workspace):
    """Run the script that holds `part`, in an environment as bare as cron's."""
    [script] = (command.line for command in matching(page, part))
    environment = {
        "PATH": f"{Path(sys.executable).parent}:/usr/bin:/bin",
        "HOME": os.environ.get("HOME", "/"),
        "PYTHONPATH": os.environ.get("PYTHONPATH", ""),
        "EDP_WORKSPACE": str(workspace),
    }
    done = subprocess.run(
        ["sh", "-c", script], cwd="/", env=environment, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stdout[-5000:] + done.stderr
