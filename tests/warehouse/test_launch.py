"""dbt's process may start before the settings are known."""

import pytest

from edp_warehouse.transform import launch


@pytest.fixture
def started(monkeypatch):
    """Each process that was launched. They wait for an order as dbt would, but import nothing."""
    processes, start = [], launch.subprocess.Popen

    def record(command, **options):
        processes.append(start([command[0], "-c", "input()"], **options))
        return processes[-1]

    monkeypatch.setattr(launch.subprocess, "Popen", record)
    return processes


def test_the_early_process_serves_the_first_run_alone(started):
    with launch.head_start():
        with launch.launched() as first:
            assert started == [first]
            assert first.poll() is None
        with launch.launched() as second:
            assert started == [first, second]
            assert second.poll() is None


@pytest.mark.parametrize("need", ["spares_memory", "is_verbatim"])
def test_a_run_that_must_start_otherwise_gets_its_own(started, need):
    with launch.head_start(), launch.launched(**{need: True}) as process:
        assert started[0] is not process
        assert started[0].wait(60) != 0


def test_a_command_that_fails_before_dbt_leaves_no_process(started):
    with pytest.raises(KeyError), launch.head_start():
        raise KeyError
    assert started[0].poll() is not None
