import ast
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGE_ONLY = {"panel", "holoviews", "bokeh", "matplotlib", "dashboard"}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield (node.module or "").split(".")[0]


def test_no_model_file_imports_the_page():
    files = list((ROOT / "mcmodel").rglob("*.py"))
    assert len(files) > 20
    assert [(path.name, name) for path in files for name in imported(path) if name in PAGE_ONLY] == []


def test_solving_from_the_command_line_loads_no_plotting_library():
    code = "import sys; from dashboard.cli import main; main(['solve']); print(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=ROOT).stdout
    loaded = {name.split(".")[0] for name in output.splitlines()[-1].split()}
    assert loaded & PAGE_ONLY == {"dashboard"}
