import pytest

from edp_warehouse.transform import parse_cache
from edp_warehouse.workspace import Workspace


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(parse_cache, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    return tmp_path / "cache"


@pytest.fixture
def manifest_class():
    from dbt.contracts.graph.manifest import Manifest  # or every worker would import dbt

    return Manifest


@pytest.fixture
def label_of(manifest_class):
    """The label of the manifest that a build gets, if dbt would now parse one with the given label."""

    def build(workspace, label):
        def parse():
            workspace.dbt_parse.parent.mkdir(parents=True, exist_ok=True)
            workspace.dbt_parse.write_text(label)
            return manifest_class(env_vars={"label": label})

        return parse_cache.packaged_manifest(workspace, parse).env_vars["label"]

    return build


def test_a_manifest_whose_lookups_were_used_still_finds_models_and_sources(demo, manifest_class, tmp_path):
    from dbt.parser.manifest import extended_mashumuro_decoder

    workspace, saved = Workspace(tmp_path), Workspace(demo).dbt_parse.read_bytes()
    workspace.dbt_parse.parent.mkdir(parents=True)
    workspace.dbt_parse.write_bytes(saved)
    parsed = manifest_class.from_msgpack(saved, decoder=extended_mashumuro_decoder)
    parsed.build_parent_and_child_maps()  # as a parse does, which adds attributes

    def found(manifest):
        source = manifest.source_lookup.find("raw.prices", None, manifest)
        return source.name, manifest.ref_lookup.find("firm_pd", None, None, manifest).name

    assert found(parsed) == ("prices", "firm_pd")
    assert found(parse_cache.packaged_manifest(workspace, lambda: parsed)) == found(parsed)
    assert found(parse_cache.packaged_manifest(workspace, lambda: None)) == found(parsed)


def test_a_kept_parse_replaces_that_of_a_workspace_whose_team_has_removed_its_models(label_of, tmp_path):
    first, second = Workspace(tmp_path / "first"), Workspace(tmp_path / "second")
    label_of(first, "packaged")
    second.dbt_parse.parent.mkdir(parents=True)
    second.dbt_parse.write_text("with the team's models")
    assert label_of(second, "parsed again") == second.dbt_parse.read_text() == "packaged"


def test_another_version_of_the_project_is_parsed_anew(label_of, tmp_path, monkeypatch):
    label_of(Workspace(tmp_path), "old")
    monkeypatch.setattr(parse_cache, "project_digest", lambda: "0" * 64)
    assert label_of(Workspace(tmp_path), "new") == "new"


def test_a_damaged_cache_is_replaced_and_a_failed_parse_is_not_kept(cache, label_of, tmp_path):
    workspace = Workspace(tmp_path)
    label_of(workspace, "first")
    [kept] = cache.glob("parses/*")
    kept.write_bytes(kept.read_bytes()[:-5])
    assert parse_cache.packaged_manifest(workspace, lambda: None) is None
    assert label_of(workspace, "second") == label_of(workspace, "third") == "second"


def test_a_cache_that_cannot_be_written_does_no_harm(cache, label_of, tmp_path):
    cache.write_text("not a folder")
    parse_cache.borrow_parse(Workspace(tmp_path))
    assert label_of(Workspace(tmp_path), "parsed") == "parsed"
