"""Run the teaching chain as a newcomer would: on Jupyter's kernel, with only what `make lab` installs."""

import ast
import json
import os
import re
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

NBS = Path(__file__).parent.parent / "nbs"
ALZHEIMERS = NBS / "studies/evidence/alzheimers.ipynb"


def cells_of(notebook):
    """The cells of a notebook, each with its source as one string."""
    return [cell | {"source": "".join(cell["source"])} for cell in json.loads(notebook.read_text("utf-8"))["cells"]]


def pages():
    return sorted(path for path in NBS.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)


def chain():
    """The pages of the reading order."""
    text = "\n".join(cell["source"] for cell in cells_of(NBS / "notation.ipynb"))
    return [NBS / page for page in re.findall(r"^\| \d+\. \[.*?\]\((.*?)\)", text, re.MULTILINE)]


def import_what_every_page_imports():
    for page in pages():
        for code in (cell["source"] for cell in cells_of(page) if cell["cell_type"] == "code"):
            imports = [node for node in ast.parse(code).body if isinstance(node, ast.Import | ast.ImportFrom)]
            exec(compile(ast.Module(imports, []), page, "exec"), {})


def run_all_cells(page):
    """Run a page until its first error, and return that error's text, or else whatever it wrote to stderr."""
    import nbformat
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError

    notebook = nbformat.read(page, as_version=4)
    client = NotebookClient(notebook, timeout=600, extra_arguments=["--log-level=ERROR"])
    # Kernels that start together can choose the same TCP port, so each gets socket files of its own.
    with TemporaryDirectory() as folder:
        manager = client.create_kernel_manager()
        manager.transport, manager.ip = "ipc", f"{folder}/kernel"
        try:
            client.execute(cwd=page.parent)
        except CellExecutionError as error:
            return f"{error.ename}: {error.evalue}"
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "".join(output.text for output in outputs if output.get("name") == "stderr")


if __name__ == "__main__":
    import_what_every_page_imports()
    lessons = [NBS / "tutorials/first.ipynb", *chain()]
    if not os.environ.get("GHOSTFWER_DATA"):  # the page would fetch its data
        lessons.remove(ALZHEIMERS)
    with ProcessPoolExecutor(2) as pool:
        faults = {page.name: text for page, text in zip(lessons, pool.map(run_all_cells, lessons), strict=True) if text}
    assert not faults, faults
    print(f"{len(lessons)} pages ran without an error or a warning.")
