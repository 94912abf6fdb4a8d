import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from dashboard.cli import main

FILE = str(Path(__file__).parents[2] / "golden" / "touchstone" / "halfwave_side_0p2.s2p")


def test_json_holds_the_reference_values(capsys, golden):
    points = golden("touchstone")["files"][0]["points"]
    assert main(["coupling", FILE, "--frequency-hz", "280e6", "--positions-wl", "0,0.5", "--all", "--json"]) == 0
    out, err = capsys.readouterr()
    data = json.loads(out)
    for key in ("frequency_hz", "coupling_matrix", "eigenvalues"):
        np.testing.assert_allclose(data[key], points[0][key], atol=1e-10, rtol=0)
    np.testing.assert_allclose(data["coupling_matrices"], [point["coupling_matrix"] for point in points], atol=1e-10)
    assert data["models"]["isotropic"]["difference"][0][1] == pytest.approx(points[0]["coupling_matrix"][0][1])
    assert err == ""


def test_the_table_shows_the_matrix_the_models_and_the_sweep(capsys):
    assert main(["coupling", FILE, "--positions-mm", "0,200"]) == 0
    out = " ".join(capsys.readouterr().out.split())
    for part in ("at 299.8 MHz", "1 1.000000 0.692220", "0.307780 0.243185", "minus half-wave", "320 MHz 0.647066"):
        assert part in out


def test_warnings_go_to_standard_error(capsys, tmp_path):
    (tmp_path / "amplifier.s2p").write_text("# S MA\n1 0.1 0 3 0 0.01 0 0.1 0\n")
    assert main(["coupling", str(tmp_path / "amplifier.s2p"), "--json"]) == 0
    out, err = capsys.readouterr()
    assert "active" in err and "non-reciprocal" in err
    assert json.loads(out)["frequency_hz"] == 1e9


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.s2p"], "absent.s2p: there is no such file"),
        ([FILE, "--frequency-hz", "28"], "covers 280 MHz to 320 MHz"),
        ([FILE, "--positions-mm", "0,1,2"], "--positions-mm: there are 3 positions, but the file has 2 ports"),
    ],
)
def test_bad_input_exits_2_with_one_message(capsys, arguments, message):
    assert main(["coupling", *arguments]) == 2
    out, err = capsys.readouterr()
    assert out == "" and message in err and err.count("\n") == 1


def test_the_file_libraries_load_only_when_a_file_needs_them():
    code = "import sys, dashboard.cli.coupling; print({'skrf', 'openpyxl'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
