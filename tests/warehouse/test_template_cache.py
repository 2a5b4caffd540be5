import pytest
from jinja2 import Environment
from jinja2.nativetypes import NativeEnvironment

from edp_warehouse.transform import template_cache
from edp_warehouse.transform.template_cache import TemplateCache


@pytest.fixture
def kept(tmp_path, monkeypatch):
    monkeypatch.setattr(template_cache, "user_cache_path", lambda *_, **__: tmp_path)
    return lambda: [path for path in tmp_path.rglob("*") if path.is_file()]


def render(source, kind=Environment, may_add=True):
    environment = kind()
    code = TemplateCache(may_add=may_add).compile(environment, source)
    return environment.template_class.from_code(environment, code, {"x": 2}).render()


def test_a_template_is_compiled_once_for_each_text_and_kind(kept, monkeypatch):
    def all_three():
        return [render("{{ x + 1 }}"), render("{{ x + 2 }}"), render("{{ [x] }}", NativeEnvironment)]

    assert render("{{ [x] }}") == "[2]"
    assert all_three() == ["3", "4", [2]]
    monkeypatch.delattr(Environment, "compile")
    assert all_three() == ["3", "4", [2]]


@pytest.mark.parametrize("length", [0, 20, -9])
def test_a_cut_file_is_written_again(kept, length):
    render("{{ x }}")
    [file] = kept()
    cut = file.read_bytes()[:length]
    file.write_bytes(cut)

    assert render("{{ x }}") == "2"
    assert len(file.read_bytes()) > len(cut)


def test_a_teams_template_is_not_kept(kept):
    assert render("{{ x }}", may_add=False) == "2"
    assert kept() == []
