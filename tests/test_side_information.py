"""Weights and annotations, through the pipeline."""

import numpy as np
import pytest

import ghostfwer_nb as gf
from ghostfwer_nb.studies.genomes import toy_panel

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.method.inputs.GhostWarning")


def test_a_helpful_annotation_raises_power_and_a_misleading_one_keeps_the_level(tmp_path):
    """The annotation marks the 12 causal variants among 60 loci, or 12 null ones."""
    panel = toy_panel(tmp_path / "panel", people=1500, variants=1500, chromosomes=1)
    reference = gf.prepare(panel.prefix, tmp_path / "store", resolution=25, progress=False)
    rng = np.random.default_rng(0)
    traits = 25
    power = {None: 0.0, "helpful": 0.0, "misleading": 0.0}
    errors = 0
    for _ in range(traits):
        causal, decoys = (25 * rng.choice(60, 24, replace=False) + 12).reshape(2, 12)
        trait = panel.sumstats(dict.fromkeys(causal, 4.5), rng)
        trait = trait.assign(helpful=trait.index.isin(causal) * 1.0, misleading=trait.index.isin(decoys) * 1.0)
        for column in power:
            variants = gf.run(
                trait, reference, annotations=column, credible_sets=False, progress=False, rng=rng
            ).variants
            power[column] += variants.selected[causal].mean() / traits
            if column == "misleading":
                errors += not variants.group[variants.selected].isin(variants.group[causal]).all()
    assert power["helpful"] > power[None] + 0.05
    assert errors / traits < 0.05 + 4 * np.sqrt(0.05 * 0.95 / traits)


@pytest.mark.parametrize("method", ["knockoff", "calibrated"])
def test_weights_as_a_column_or_a_table(sumstats, store, tmp_path, method):
    weighted = sumstats.assign(prior=np.where(sumstats.chrom == 1, 100.0, 1.0))
    weighted[["id", "prior"]][::-1].to_csv(tmp_path / "weights.csv", index=False)
    plain, by_column, by_table = (
        gf.run(weighted, store, weights=weights, method=method, progress=False).groups
        for weights in (None, "prior", tmp_path / "weights.csv")
    )
    assert by_column.equals(by_table) and not by_column.equals(plain)


def test_k(sumstats, store):
    assert gf.run(sumstats, store, k=2, progress=False).result.settings["v"] > 1
