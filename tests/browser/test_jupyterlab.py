"""A chapter in a real JupyterLab, set up as Binder would set it up."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.browser

ROOT = Path(__file__).parents[2]
CHAPTER = "01-problem.md"


@pytest.fixture
def lab(tmp_path):
    """The address at which the launch button would open the chapter."""
    homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "NB_PYTHON_PREFIX")
    environment = os.environ | dict.fromkeys(homes, str(tmp_path))
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run([ROOT / "postBuild"], cwd=ROOT, env=environment, check=True)
    shutil.copy(ROOT / "book" / CHAPTER, tmp_path)
    options = {
        "ip": "127.0.0.1",
        "ServerApp.root_dir": tmp_path,
        "IdentityProvider.token": secrets.token_hex(),
        "LabApp.app_settings_dir": tmp_path / "share" / "jupyter" / "lab" / "settings",
        "LabApp.news_url": None,
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "LabApp.extension_manager": "readonly",
    }
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"]
    command += [f"--{name}={setting}" for name, setting in options.items()]
    with subprocess.Popen(command, env=environment) as server:
        try:
            while not list(tmp_path.glob("jpserver-*-open.html")):
                assert server.poll() is None, "JupyterLab did not start"
                time.sleep(0.1)
            about = json.loads(next(tmp_path.glob("jpserver-*.json")).read_text())
            yield f"{about['url']}lab/tree/{CHAPTER}?token={about['token']}"
        finally:
            server.terminate()


def test_a_chapter_opens_as_a_notebook_and_its_widget_redraws(page, lab):
    from playwright.sync_api import expect

    page.set_default_timeout(90_000)
    page.set_viewport_size({"width": 1280, "height": 9000})  # cells out of view are not drawn
    page.goto(lab)
    page.locator(".jp-Notebook .jp-CodeCell").first.wait_for()
    page.get_by_text("| Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()

    picture = page.locator(".widget-html img")
    before = picture.get_attribute("src")
    page.locator(".noUi-handle").press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before, timeout=30_000)
    assert picture.get_attribute("alt").endswith("(Ben's cost: 5)")
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    assert page.outside == []
