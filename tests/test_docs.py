import re
import runpy
from pathlib import Path

import mcmodel

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"


def test_the_settings_page_matches_the_declarations():
    assert (DOCS / "settings.md").read_text() == runpy.run_path(DOCS / "make_settings.py")["text"]()


def test_the_api_page_names_every_export_and_its_examples_run(tmp_path, monkeypatch):
    page = (DOCS / "api.md").read_text()
    assert [name for name in mcmodel.__all__ if f"`{name}" not in page] == []
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})
    assert (tmp_path / "link.toml").exists()


def test_every_link_between_pages_leads_to_a_file():
    links = [
        page.parent / target
        for page in (ROOT / "README.md", *DOCS.glob("*.md"))
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    ]
    assert len(links) > 10 and [link for link in links if not link.exists()] == []
