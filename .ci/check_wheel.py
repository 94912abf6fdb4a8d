"""Build the wheel, install it away from the checkout, and see that `mcmodel serve` gives a page."""

import socket
import subprocess
import sys
import sysconfig
import tempfile
import urllib.request
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def run(*command):
    return subprocess.run([*map(str, command)], check=True, stdout=subprocess.PIPE, text=True).stdout


with tempfile.TemporaryDirectory() as folder:
    scratch = Path(folder)
    run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", scratch, ROOT)
    (wheel,) = scratch.glob("*.whl")
    names = set(zipfile.ZipFile(wheel).namelist())
    assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {"mcmodel", "dashboard"}
    for name in run("git", "-C", ROOT, "ls-files", "assets", "mcmodel", "dashboard").split():
        assert (f"dashboard/_{name}" if name.startswith("assets/") else name) in names, f"the wheel lacks {name}"

    # It borrows the dependencies, but not the editable install: a .pth line runs no other .pth file.
    python = scratch / "venv/bin/python"
    run(sys.executable, "-m", "venv", "--without-pip", scratch / "venv")
    run(sys.executable, "-m", "pip", "--python", python, "install", "-q", "--no-deps", wheel)
    (packages,) = scratch.glob("venv/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [scratch / "venv/bin/mcmodel", "serve", "--port", str(port)]
    with subprocess.Popen(command, cwd=scratch, env={}, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert "mcmodel is at" in server.stdout.readline()
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert b"<title>mcmodel" in direct.open(f"http://127.0.0.1:{port}/", timeout=120).read()
        finally:
            server.terminate()
print("The wheel serves the page.")
