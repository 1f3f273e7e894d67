import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from http_support import page_server, url_of
from service_support import Site
from support import running_server
from weldlife_server.client import Client

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# A developer's own settings must not lead the tests to a real store or server.
for name in [name for name in os.environ if name.startswith("WELDLIFE_")]:
    del os.environ[name]
# Hundreds of real processes start, and each would compile the whole source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.freeze()  # full collections need not look through all the modules and tests


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    """The address of a real server process, shared by the tests that leave no state in it."""
    with running_server(tmp_path_factory.mktemp("server")) as (_, address):
        yield address


@pytest.fixture
def client(address):
    with Client(address) as client:
        yield client


@pytest.fixture(scope="session")
def web(tmp_path_factory):
    """A site whose `server` has an HTTP port at `url`, low limits, and an `other_page` to allow."""
    folder = tmp_path_factory.mktemp("web")
    with Site(folder) as site, page_server(folder) as other:
        site.env |= {"WELDLIFE_MAX_JSON_BYTES": "8e6", "WELDLIFE_METRICS_LISTEN": "127.0.0.1:0"}
        site.env |= {"WELDLIFE_MAX_FILE_BYTES": "2e6", "WELDLIFE_MAX_UNPACKED_BYTES": "2e7"}
        site.env |= {"WELDLIFE_MAX_FILE_SAMPLES": "1e5", "TMPDIR": str(site.folder)}
        site.other_page = f"http://127.0.0.1:{other.server_port}"
        origins = f"https://tools.example.org,{site.other_page}"
        site.server = site.serve("--http-listen", "127.0.0.1:0", "--http-origins", origins)
        site.url = url_of(site.server)
        yield site
