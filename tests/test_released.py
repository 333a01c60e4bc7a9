"""Deprecated names still do what they did."""

import numpy as np
import pandas as pd
import pytest

import ghostfwer_nb as gf
from ghostfwer_nb.gwas.analysis import as_tsv
from ghostfwer_nb.gwas.genome import Work, model_genome
from ghostfwer_nb.gwas.ld import read_plink
from ghostfwer_nb.gwas.outcome import interval_table
from ghostfwer_nb.gwas.store import Reference, pack_block, unpack_block
from ghostfwer_nb.gwas.trait import select_trait
from ghostfwer_nb.gwas.zoom import zoom
from ghostfwer_nb.method import procedure, sdp
from ghostfwer_nb.method.filter import Ranking
from ghostfwer_nb.method.groups import Grouping
from ghostfwer_nb.method.result import Hypotheses
from ghostfwer_nb.studies.simulator import ar1

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.method.inputs.GhostWarning")


def test_plan_and_decide():
    assert procedure.plan(None, 0.05, 1, False) == (19, 1, 1)
    ranking = Ranking(np.array([[0, 4, 0]]), np.array([[3.0, 2.0, 1.0]]))
    tested = Hypotheses(np.array([9.0, 1.0, 2.0]), Grouping(np.arange(3)))
    settings = {"copies": 19, "statistic": "marginal", "n_ref": None}
    assert procedure.decide("mine", ranking, 1, tested, settings, []).selected.tolist() == [0]


def test_select_trait_is_run(sumstats, store):
    reference = Reference.open(store)
    analysis = gf.run(sumstats, reference, progress=False)
    z = analysis.variants.z.to_numpy()
    result, variants = select_trait(reference, reference.variants(), z, 0.05, "likelihood", False, False, 0, 1, False)
    assert result.selected.tolist() == analysis.result.selected.tolist() and len(variants) == 400


def test_a_packed_block_unpacks():
    (sampler,) = gf.GhostKnockoffs(ar1(8, 0.5)).samplers
    unpacked, scale = unpack_block(pack_block(sampler, np.ones(8)), 19)
    assert np.allclose(unpacked.d.toarray(), sampler.d.toarray(), atol=1e-6) and (scale == 1).all()


def test_as_tsv():
    assert as_tsv(pd.DataFrame({"name": ["=1"], "z": [2]})) == b"name\tz\n'=1\t2\n"


def test_a_window_of_a_source(panel):
    first = np.arange(20)
    window = read_plink(panel.prefix).window(first)
    assert np.allclose(window.correlations()[0], np.corrcoef(panel.genotypes[:, :20].T), atol=1e-5)


def test_zoom_still_halves_a_selected_locus(panel, store):
    reference = Reference.open(store)
    variants, weights = reference.variants(), np.ones(400)
    z = (30 * panel.scaled[:, 60] + np.random.default_rng(0).standard_normal(500)) @ panel.scaled
    genome = model_genome(reference, variants, z, weights, Work())
    close_ups = zoom(genome, (variants.group == variants.group[60]).to_numpy(), weights, 500, 0.015, Work())
    (interval,) = interval_table(close_ups, variants, z).itertuples()
    assert interval.start <= 61_000 <= interval.end < interval.start + 20_000


def test_the_parts_of_a_source_are_what_they_were(panel):
    (matrix,) = gf.read_ld(sigma := ar1(400, 0.5), f"{panel.prefix}.bim", 500).parts
    assert matrix.shape == (400, 400) and matrix[0, 1] == 0.5 and np.allclose(matrix.T @ matrix, sigma @ sigma)
    path, shape = read_plink(panel.prefix).parts[0]
    assert (path.name, shape) == ("panel.bed", (500, 400))


def test_step_is_still_a_type():
    assert len(sdp.Step.__args__) == 5
