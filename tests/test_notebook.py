import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from tests.cli import cached

NOTEBOOK = Path(__file__).parents[1] / "docs" / "notebook.ipynb"


@pytest.mark.slow
def test_the_example_notebook_runs_with_pictures_and_progress():
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("image/png" in output.get("data", ()) for output in outputs) == 3
    printed = "".join(output.text for output in outputs if output.get("name") == "stdout")
    assert re.search(r"^1\.\d\d$", printed, re.MULTILINE) and "100%" in printed
    assert len(cached()) == 10
