import pytest

from edp_warehouse.transform import parse_cache
from edp_warehouse.workspace import Workspace


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(parse_cache, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    return tmp_path / "cache"


def manifest_of(workspace, parsed):
    """What a build gets, if dbt would parse its project to `parsed`."""

    def parse():
        workspace.dbt_parse.parent.mkdir(parents=True, exist_ok=True)
        workspace.dbt_parse.write_text(str(parsed))
        return parsed

    return parse_cache.packaged_manifest(workspace, parse)


def test_a_kept_parse_replaces_that_of_a_workspace_whose_team_has_removed_its_models(cache, tmp_path):
    first, second = Workspace(tmp_path / "first"), Workspace(tmp_path / "second")
    manifest_of(first, "packaged")
    second.dbt_parse.parent.mkdir(parents=True)
    second.dbt_parse.write_text("with the team's models")
    assert manifest_of(second, "parsed again") == second.dbt_parse.read_text() == "packaged"


def test_another_version_of_the_project_is_parsed_anew(cache, tmp_path, monkeypatch):
    manifest_of(Workspace(tmp_path), "old")
    monkeypatch.setattr(parse_cache, "project_digest", lambda: "0" * 64)
    assert manifest_of(Workspace(tmp_path), "new") == "new"


def test_a_damaged_cache_is_replaced_and_a_failed_parse_is_not_kept(cache, tmp_path):
    workspace = Workspace(tmp_path)
    manifest_of(workspace, "first")
    [kept] = cache.glob("parses/*")
    kept.write_bytes(kept.read_bytes()[:-5])
    assert manifest_of(workspace, None) is None
    assert manifest_of(workspace, "second") == manifest_of(workspace, "third") == "second"


def test_a_cache_that_cannot_be_written_does_no_harm(cache, tmp_path):
    cache.write_text("not a folder")
    parse_cache.borrow_parse(Workspace(tmp_path))
    assert manifest_of(Workspace(tmp_path), "parsed") == "parsed"
