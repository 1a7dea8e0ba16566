"""Fixtures that open `pamo view` in Chromium. Run the tests with `make test-view`."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from viewer import ROOT, Viewer

# Milliseconds. Only a failing test waits this long.
PATIENCE = 60_000


@pytest.fixture(scope="session")
def browser():
    names = [os.environ.get("PAMO_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=next(filter(None, map(shutil.which, names))),
            args=["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"],
        )


@pytest.fixture
def context(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 800}, has_touch=True)
    context.set_default_timeout(PATIENCE)
    yield context
    context.close()


@pytest.fixture
def view(context, tmp_path):
    """view("door.yaml", "--max-push", "0") opens an example, or a file at a full path, and waits for its plan."""
    servers, faults = [], []

    def open_page(scene, *flags):
        command = [ROOT / "bin/pamo", "view", ROOT / "examples" / Path(scene), "--open=false", "--timeout=30s", *flags]
        servers.append(subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True))
        address = servers[-1].stdout.readline().strip()
        origin = address.split("#")[0]
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: request.url.startswith(origin) or faults.append(f"loaded {request.url}"))
        page.goto(address)
        return Viewer(page, servers[-1], address).settle()

    yield open_page
    for server in servers:
        server.send_signal(signal.SIGINT)
    assert [server.wait(PATIENCE / 1000) for server in servers] == [0] * len(servers)
    assert not faults
