"""The order of the folders, read from dbt's own graph."""

import pytest

from tests.support.models import parsed_nodes

FOLDERS = ["staging", "core", "options", "credit", "loans", "operations", "studies"]


@pytest.fixture(scope="module")
def nodes(demo):
    return parsed_nodes(demo)


def backward_edges(nodes):
    """A model, or a test of it, that reads a later folder. Without these no daily model descends from a study."""
    place = {key: FOLDERS.index(node["fqn"][1]) for key, node in nodes.items() if node["fqn"][1] in FOLDERS}
    return [
        (nodes[key]["name"], nodes[parent]["name"])
        for key in place
        for parent in nodes[key]["depends_on"]["nodes"]
        if place.get(parent, 0) > place[key]
    ]


def test_no_daily_model_has_a_study_among_its_ancestors(nodes):
    assert {node["fqn"][1] for node in nodes.values() if node["resource_type"] == "model"} == set(FOLDERS)
    assert backward_edges(nodes) == []


def test_a_daily_model_that_reads_a_study_is_found(nodes):
    key = "model.edp_warehouse.data_issues"
    reader = nodes[key] | {"depends_on": {"nodes": ["model.edp_warehouse.forbearance"]}}
    assert backward_edges(nodes | {key: reader}) == [("data_issues", "forbearance")]
