"""Every command, query and program in the manual is run: here on the demo, or by the test that has what it needs."""

import contextlib
import functools
import importlib.util
import re
import shutil
import subprocess
import tomllib

import click
import pytest
from click.testing import CliRunner

from benchmarks.__main__ import BENCHMARKS
from edp_warehouse.cli import cli
from edp_warehouse.settings.schema import Settings
from tests.support.docs import PAGES, blocks, commands_of, matching, text_of
from tests.support.product import ROOT
from tests.support.shown_output import with_true_output

# These neither build nor reach a server.
QUICK = {"calibrate", "explain", "ingest", "report", "sql", "whatif"}
# Installing, and running the suite or a benchmark, cannot be done from within the suite.
TOOLS = ("make", "pip", "python", ".venv/", ".ci/")
# test_getting_started.py follows these pages in a workspace of their own.
OWN_WORKSPACE = ("getting-started", "python")


def taken_by_other_tests():
    call = re.compile(r'documented(?:_script)?\(\s*"([\w.-]+)",\s*"([^"]+)"')
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("*.py"))
    return {command for source in sources for named in call.findall(source) for command in matching(*named)}


def is_only_named(command):
    """As in "`edp build --force` publishes anyway": no argument but a placeholder in capitals."""
    return command.is_inline and all(re.fullmatch(r"--[a-z-]+|[A-Z=.]+", word) for word in command.words[2:])


@functools.cache
def commands_by_runner():
    sorted_out = {"demo": [], "tools": [], "named": [], "shown": [], "nobody": []}
    for command in {each for page in PAGES for each in commands_of(page)} - taken_by_other_tests():
        if command.line.startswith(TOOLS):
            runner = "tools"
        elif is_only_named(command):
            runner = "named"
        elif f"$ {command.line}\n" in text_of(command.page):
            runner = "shown"
        elif command.words[0] == "edp" and command.words[1] in QUICK and command.page not in OWN_WORKSPACE:
            runner = "demo"
        else:
            runner = "nobody"
        sorted_out[runner].append(command)
    return {runner: sorted(commands, key=str) for runner, commands in sorted_out.items()}


def examples(language):
    return [
        pytest.param(block, id=f"{page}-{number}")
        for page in PAGES
        for number, block in enumerate(blocks(page, language), 1)
        # test_dirty_inputs.py builds the dbt model.
        if page not in OWN_WORKSPACE and "{{ ref(" not in block
    ]


@pytest.fixture(scope="module")
def run(demo, tmp_path_factory):
    """run(arguments) gives what `edp` prints in a folder with a copy of the demo and the files that the pages name."""
    folder = tmp_path_factory.mktemp("manual")
    workspace = shutil.copytree(demo, folder / "demo")
    (folder / "market").symlink_to(workspace)
    (folder / "monthly.sql").write_text("select firm_id, pd_1y from firm_latest")
    (folder / "loans.csv").write_text("firm_id,amount\nSYN0022,100\n")
    (folder / "downloads").mkdir()
    (folder / "downloads" / "prices.csv").write_text("firm_id,date,close\nNEW,01/02/2024,10\n")

    def invoke(arguments):
        given = None
        if "<" in arguments:
            *arguments, _, name = arguments
            given = (folder / name).read_text()
        with contextlib.chdir(folder):
            done = CliRunner().invoke(cli, arguments, given, {"EDP_WORKSPACE": str(workspace)}, False)
        assert done.exit_code == 0, done.output
        if "--output" in arguments:
            assert (folder / arguments[arguments.index("--output") + 1]).stat().st_size
        else:
            assert done.stdout
        return done.stdout

    return invoke


def test_no_command_is_run_by_nobody():
    """One that builds or needs a server belongs to a test that has one, which calls `documented`."""
    assert [str(command) for command in commands_by_runner()["nobody"]] == []


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "console") and page not in OWN_WORKSPACE]
)
def test_a_page_shows_what_its_commands_print(run, page):
    assert text_of(page) == with_true_output(page, run), "run `make examples`"


@pytest.mark.parametrize("command", commands_by_runner()["demo"], ids=lambda command: str(command)[:60])
def test_a_command_runs_on_the_demo(run, command):
    run(command.words[1:])


@pytest.mark.parametrize("query", examples("sql"))
def test_a_query_gives_rows_and_no_empty_column(marts, query):
    result = marts.sql(query).to_arrow_table()
    # The demo's volatility is historical, which fits nothing.
    assert result.num_rows or "volatility_fits" in query
    assert [name for name in result.column_names if 0 < result[name].null_count == result.num_rows] == []


@pytest.mark.parametrize("program", examples("python"))
def test_a_program_runs(demo, monkeypatch, program):
    monkeypatch.setenv("EDP_WORKSPACE", str(demo))
    exec(program, {})


@pytest.mark.parametrize("settings", examples("toml"))
def test_settings_are_accepted(settings):
    assert Settings.model_validate(tomllib.loads(settings)) != Settings()


def test_a_command_that_is_only_named_exists_with_its_flags():
    for command in commands_by_runner()["named"]:
        program, *words = command.words
        if program == "edp":
            named = cli.commands[words.pop(0)] if words and words[0][0] != "-" else cli
            parameters = named.get_params(click.Context(named))
            flags = {flag for each in parameters for flag in (*each.opts, *each.secondary_opts)}
            assert {word for word in words if word[0] == "-"} <= flags, command


def test_each_target_extra_script_and_benchmark_exists():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    for command in commands_by_runner()["tools"]:
        match command.words:
            case ["make", *targets]:
                subprocess.run(["make", "--dry-run", *targets], cwd=ROOT, check=True, capture_output=True)
            case ["pip", "install", project]:
                assert project in (".", *(f".[{extra}]" for extra in extras)), command
            case [_, "-m", "benchmarks", *names]:
                assert set(names) <= BENCHMARKS.keys(), command
            case [_, "-m", module, *_]:
                assert importlib.util.find_spec(module), command
            case [script, *_]:
                assert (ROOT / script).exists(), command
