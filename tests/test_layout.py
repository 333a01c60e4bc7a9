"""The folders, the direction of imports, and the names, as the contributing guide describes them."""

import ast
import graphlib
import json
import re
from collections import Counter
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "ghostfwer_nb"
NOTEBOOKS = sorted(path for path in ROOT.glob("nbs/**/*.ipynb") if ".ipynb_checkpoints" not in path.parts)

# Each folder, and those that it builds on. It may import those, and whatever they may import.
BUILDS_ON = {
    "method.core": [],
    "method.knockoff": ["method.core"],
    "method.ld_model": ["method.core"],
    "method.conditional": ["method.ld_model"],
    "method": ["method.knockoff", "method.conditional"],
    "gwas.reading": ["method.core"],
    "gwas.sources": ["gwas.reading"],
    "gwas.reference": ["gwas.sources", "method.knockoff"],
    "gwas.matching": ["gwas.reference", "method"],
    "gwas.by_signals": ["gwas.matching"],
    "gwas.by_loci": ["gwas.matching"],
    "gwas.output": ["gwas.by_signals", "gwas.by_loci"],
    "gwas": ["gwas.output"],
    "studies.simulation": ["gwas"],
    "studies.evidence": ["studies.simulation"],
    "studies.benchmarks": ["studies.evidence"],
    "studies": ["studies.benchmarks"],
    "released": ["studies"],
    "manual": [],
}
# The live code imports from `released` only within a function, to run a version 1 store or a deprecated method.
FOR_EARLIER_RELEASES = {
    ("gwas.by_loci.locus_tests", "released.version_1"),
    ("gwas.request", "released.version_1"),
    ("gwas.sources.source", "released.excerpt"),
}


def module_name(path):
    return ".".join(path.relative_to(PACKAGE).with_suffix("").parts)


def folder_of(module):
    return module.rpartition(".")[0]


def may_import(folder):
    return {folder}.union(*map(may_import, BUILDS_ON[folder]))


def imports_of(source, package="ghostfwer_nb"):
    """Our modules that some code imports, at its top or within a function."""
    found = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            is_folder = (ROOT / module.replace(".", "/")).is_dir() and module != "ghostfwer_nb"
            found |= {f"{module}.{alias.name}" for alias in node.names} if is_folder else {module}
    return {module.removeprefix("ghostfwer_nb.") for module in found if module.startswith("ghostfwer_nb.")}


SOURCES = {module_name(path): path.read_text("utf-8") for path in PACKAGE.glob("*/**/[!_]*.py")}
IMPORTS = {module: imports_of(source, f"ghostfwer_nb.{folder_of(module)}") for module, source in SOURCES.items()}


def code_cells(notebook):
    cells = json.loads(notebook.read_text("utf-8"))["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def test_imports_run_one_way():
    edges = {(module, other) for module, others in IMPORTS.items() for other in others}
    assert ("gwas.request", "method.options") in edges
    backwards = {(module, other) for module, other in edges if folder_of(other) not in may_import(folder_of(module))}
    assert backwards == FOR_EARLIER_RELEASES
    graphlib.TopologicalSorter(IMPORTS).prepare()  # raises on a cycle


def test_nothing_of_ours_imports_a_module_that_has_moved():
    notebooks = (imports_of(cell) for notebook in NOTEBOOKS for cell in code_cells(notebook))
    assert set().union(*notebooks) <= set(SOURCES)


def test_the_package_mirrors_the_notebooks():
    exporting = [path for path in NOTEBOOKS if any(cell.startswith("#| default_exp") for cell in code_cells(path))]
    assert {".".join(path.relative_to(ROOT / "nbs").with_suffix("").parts) for path in exporting} == set(SOURCES)


def test_the_sidebar_has_the_paper_and_then_a_section_for_each_folder():
    config = (ROOT / "_quarto.yml").read_text("utf-8")
    pages = [path.relative_to(ROOT / "nbs").as_posix() for path in NOTEBOOKS if path.parent.name != "released"]
    assert sorted(re.findall(r"[\w/]+\.ipynb", config)) == sorted(pages)
    sections = re.findall(r"section: .*\n.*contents:\n((?: {10}- .*\n)+)", config)
    paper, *others = sections
    assert "filter.ipynb" in paper and not re.search("likelihood|lasso|maxent|priors|voting|fdr", paper)
    folders = [set(re.findall(r"([\w/]+)/\w+\.ipynb", section)) for section in others]
    assert len(folders) > 10 and all(len(each) == 1 for each in folders) and len(set().union(*folders)) == len(folders)


def test_no_two_things_share_a_name():
    assert [name for name, count in Counter(path.stem for path in NOTEBOOKS).items() if count > 1] == []
    definitions = re.findall(
        r"^(?:def |class |(?=\w+(?::.*)? = ))([^_\W]\w*)", "\n".join(SOURCES.values()), re.MULTILINE
    )
    defined = Counter(definitions)
    assert [name for name, count in defined.items() if count > 1] == ["main"]  # of the two commands


def test_the_tutorials_use_only_the_top_level():
    pages = [path for path in NOTEBOOKS if path.parent.name in ("tutorials", "nbs")]
    cells = [cell for path in pages for cell in code_cells(path)]
    assert any("import ghostfwer_nb as gf" in cell for cell in cells)
    assert [cell for cell in cells if imports_of(cell) or re.search(r"gf\.(method|gwas|studies)\b", cell)] == []


def test_no_cell_has_over_50_lines_besides_its_docstrings():
    for notebook in NOTEBOOKS:
        lengths = [len(re.sub(r'(?s)""".*?"""', "", cell).splitlines()) for cell in code_cells(notebook)]
        assert max(lengths, default=0) <= 50, notebook
