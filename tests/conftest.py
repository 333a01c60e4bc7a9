import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

import ghostfwer_nb as gf
from ghostfwer_nb.studies.simulation.toy_genomes import toy_panel

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    if not os.environ.get("GHOSTFWER_DATA"):
        pytest.skip("needs real data: set GHOSTFWER_DATA")
    return Path(os.environ["GHOSTFWER_DATA"])


@pytest.fixture(scope="session")
def panel(tmp_path_factory):
    return toy_panel(tmp_path_factory.mktemp("panel") / "panel")


@pytest.fixture(scope="session")
def sumstats(panel):
    """A trait with effects at variants 60 and 310, and no noise peak that a valid method might select."""
    return panel.sumstats({60: 14, 310: -12}, np.random.default_rng(1))


@pytest.fixture(scope="session")
def store(panel, tmp_path_factory):
    return gf.prepare(panel.prefix, tmp_path_factory.mktemp("store"), progress=False).folder
