import os
from pathlib import Path

import pytest

import naive
from rlzidx.succinct._words import BOUNDS_CHECKED


def pytest_addoption(parser):
    parser.addoption("--seeds", type=int, metavar="N", help="run only seeds below N of each test")


def pytest_collection_modifyitems(config, items):
    def seed_of(item):
        return item.callspec.params.get("seed", 0) if hasattr(item, "callspec") else 0

    if (limit := config.getoption("seeds")) is not None:
        config.hook.pytest_deselected(items=[item for item in items if seed_of(item) >= limit])
        items[:] = [item for item in items if seed_of(item) < limit]


def pytest_report_header():
    import rlzidx

    return f"rlzidx from {Path(rlzidx.__file__).parent}, bounds checks: {bool(BOUNDS_CHECKED)}"


def pytest_sessionstart():
    if os.environ.get("RLZIDX_CHECKED") == "1" and not BOUNDS_CHECKED:
        raise pytest.UsageError("RLZIDX_CHECKED=1, but the rlzidx under test has no bounds checks")


@pytest.fixture
def public_data():
    """The folder of public genomes that may lie beside the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public test genomes are absent")
    return folder


@pytest.fixture
def any_layout(seed):
    """Builds take one of the layouts, by the test's seed."""
    with naive.laid_out(naive.LAYOUTS[(seed + seed // 6) % len(naive.LAYOUTS)]):
        yield


@pytest.fixture(scope="session")
def on_loopback():
    """Options for a Dask LocalCluster with no dashboard, none of whose servers can be reached from
    another machine. The scheduler serves HTTP even without a dashboard, as each worker does."""
    distributed = pytest.importorskip("distributed")

    class Nanny(distributed.Nanny):
        """An older Dask has its workers serve on every interface."""

        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options | {"dashboard_address": "127.0.0.1:0"})

    return {
        "worker_class": Nanny,
        "host": "127.0.0.1",
        "protocol": "tcp",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
