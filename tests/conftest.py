import gc
import os
import shutil

import pytest
from selenium import webdriver

from scotfarm import cli

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The tests already use every core.


def pytest_collection_finish():
    """PuLP makes millions of objects, and each collection would search all the libraries too."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs `scotfarm` in an empty folder, and gives its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["scotfarm", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            cli.main()
        return stopped.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def two_crops(tmp_path):
    """Settings for a history in which wheat and oats have their good years in turn."""
    rows = "".join(f"{2000 + n},{(6, 10)[n % 2]},{(5.5, 4.5)[n % 2]}\n" for n in range(6))
    (tmp_path / "past.csv").write_text(f"Year,Winter wheat yield (t/ha),oats_yield_t_ha\n{rows}")
    return {
        "risk.history": str(tmp_path / "past.csv"),
        "risk.detrend": False,
        "crops.rotation": False,
    }


@pytest.fixture(scope="module")
def browser():
    """Chromium, with the network off."""
    program = shutil.which("chromium") or shutil.which("google-chrome")
    driver = shutil.which("chromedriver")
    if not (program and driver):
        assert not os.environ.get("SCOTFARM_NEED_BROWSER"), "no browser is installed"
        pytest.skip("needs Chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in ("headless=new", "no-sandbox", "host-resolver-rules=MAP * ~NOTFOUND"):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        chrome.set_network_conditions(offline=True, latency=0, throughput=0)
        yield chrome
