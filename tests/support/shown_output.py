"""The output that the manual shows in `console` blocks. `make examples` runs this to renew it."""

import re
import shlex
import sys
import tempfile
from pathlib import Path

from tests.support.docs import PAGES, blocks, documented, text_of
from tests.support.product import edp

_SHOWN = re.compile(r"(?ms)^```console\n\$ (.*?)\n(.*?)^```$")
CUT = "...\n"


def with_true_output(page, run):
    """The page with what each command prints: all of it, or as many lines as it shows before `...`."""

    def renewed(block):
        command, shown = block.groups()
        printed = run(shlex.split(command)[1:]).splitlines(keepends=True)
        if shown.endswith(CUT):
            printed = [*printed[: shown.count("\n") - 1], CUT]
        return f"```console\n$ {command}\n{''.join(printed)}```"

    return _SHOWN.sub(renewed, text_of(page))


def build_getting_started(folder):
    (folder / "inputs").mkdir()
    names = re.findall(r"\*\*`(inputs/\w+\.csv)`\*\*", text_of("getting-started"))
    for name, rows in zip(names, blocks("getting-started", "csv"), strict=True):
        (folder / name).write_text(f"{rows}\n")
    edp(*documented("getting-started", "edp build inputs"), cwd=folder)
    return folder


def renew(page, folder, workspace):
    def run(arguments):
        return edp(*arguments, cwd=folder, env={"EDP_WORKSPACE": str(workspace)}).stdout

    PAGES[page].write_text(with_true_output(page, run), encoding="utf-8")


if __name__ == "__main__":
    demo = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as name:
        scratch = build_getting_started(Path(name))
        (scratch / "demo").symlink_to(demo)
        for page in PAGES:
            renew(page, scratch, scratch if page == "getting-started" else demo)
