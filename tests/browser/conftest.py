import pytest

from tests.support import unavailable


@pytest.fixture(scope="package")
def driver():
    try:
        from tests.browser import driver
    except ImportError:
        unavailable("Install playwright to run the browser tests.")
    if not driver.find_chromium():
        unavailable("Install Chromium, or set SRGM_CHROMIUM, to run the browser tests.")
    return driver


@pytest.fixture(scope="package")
def browser(driver):
    with driver.chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def server(driver):
    with driver.Server() as server:
        yield server


@pytest.fixture
def visitor(driver, browser, server):
    visitor = driver.Visitor(browser, server.url)
    yield visitor
    visitor.close()
