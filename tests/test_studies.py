"""The committed tables still come from this code, and agree with an independent implementation."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ghostfwer_nb.studies.evidence import paper, power
from ghostfwer_nb.studies.reproduce import WITHOUT_DATA, has_moved, samples
from ghostfwer_nb.studies.simulation.simulator import Design

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")]
RESULTS = Path(__file__).parent.parent / "nbs/studies/results"


def stored(name):
    return pd.read_csv(RESULTS / f"{name}.csv")


def cell(table, design):
    settings = {name: value for name, value in design.settings().items() if value not in (None, "")}
    return table[(table[list(settings)] == pd.Series(settings)).all(axis=1)].set_index("method")


@pytest.mark.parametrize("name", samples(Path()))
def test_a_table_is_current(name, request):
    data = Path() if name in WITHOUT_DATA else request.getfixturevalue("data")
    if has_moved(samples(data)[name](), RESULTS / "samples" / f"{name}.csv"):
        pytest.fail(f"The sample of the table {name} has moved. Run make studies, and reread the table's page.")


def test_the_paper_table_covers_its_designs():
    assert len(stored("paper").query("grid == 'main'")) == 4 * len(paper.paper_designs())


# Power of the paper's method, derandomized knockoffs, Holm and the lasso in a separately written prototype,
# from 2,000, 500, 2,000 and 400 data sets.
PROTOTYPE = [
    (0.25, 0.11, 0.27, 0.29),
    (0.78, 0.67, 0.93, 0.89),
    (0.97, 0.95, 1.00, 1.00),
    (0.40, 0.21, 0.59, 0.51),
    (0.67, 0.23, 0.99, 0.98),
    (0.50, 0.36, 0.64, 0.58),
]


@pytest.mark.parametrize(("design", "expected"), list(zip(power.SYNTHETIC, PROTOTYPE, strict=True)))
def test_power_agrees_with_the_prototype(design, expected):
    ours = cell(stored("paper").query("grid == 'main'"), Design(**vars(design) | {"name": ""}))
    rows = pd.concat(
        [ours.loc[["paper", "derandomized", "Holm"]], cell(stored("power"), design).loc[["lasso, maxent"]]]
    )
    error = (rows.power - rows.power_low) / 1.96 * np.sqrt(1 + rows.datasets / [2000, 500, 2000, 400])
    assert ((rows.power - np.array(expected)).abs() <= 3 * error + 0.005).all()
