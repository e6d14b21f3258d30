import json
import subprocess
import sys
from pathlib import Path

import pytest

from ..grader.grading import DESCENT, grade_files


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
@pytest.mark.parametrize("cases", ["quick", pytest.param("slow", marks=pytest.mark.slow)])
def test_large_files_are_read_and_monstrous_ones_refused_in_little_memory(tmp_path, cases):
    command = [sys.executable, Path(__file__).with_name("capped.py"), cases]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert run.returncode == 0, run.stderr
    outcomes = json.loads(run.stdout)
    assert outcomes
    assert {name: got for name, (got, wanted) in outcomes.items() if wanted not in got} == {}


def test_a_notebook_of_50_megabytes_of_plots_earns_its_marks(launcher):
    outputs = [{"output_type": "display_data", "data": {"image/png": "A" * (1 << 20)}}] * 50
    text = json.dumps({"cells": [{"cell_type": "code", "outputs": outputs, "source": DESCENT}]})
    assert grade_files(launcher, {"tp.ipynb": text}).score == 10
