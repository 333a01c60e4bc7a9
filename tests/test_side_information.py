"""Weights and annotations, through the pipeline."""

import numpy as np
import pytest
from error_rates import keeps_level

import ghostfwer_nb as gf
from ghostfwer_nb.studies.simulation.toy_genomes import toy_panel

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")


@pytest.mark.slow
def test_a_helpful_annotation_raises_power(tmp_path):
    """The annotation marks the 12 causal variants among 60 loci."""
    panel = toy_panel(tmp_path / "panel", people=1500, variants=1500, chromosomes=1)
    reference = gf.prepare(panel.prefix, tmp_path / "store", resolution=25, progress=False)
    rng = np.random.default_rng(0)
    traits = 25
    power = {None: 0.0, "helpful": 0.0}
    for _ in range(traits):
        causal = 25 * rng.choice(60, 12, replace=False) + 12
        trait = panel.sumstats(dict.fromkeys(causal, 4.5), rng)
        trait = trait.assign(helpful=trait.index.isin(causal) * 1.0)
        for column in power:
            variants = gf.run(
                trait, reference, annotations=column, credible_sets=False, progress=False, rng=rng
            ).variants
            power[column] += variants.selected[causal].mean() / traits
    assert power["helpful"] > power[None] + 0.05


@pytest.mark.slow
@pytest.mark.parametrize("side", ["weights", "annotations"])
def test_misleading_side_information_keeps_the_level(panel, side):
    """It marks the null loci, and LD comes from a panel."""
    sigma = np.corrcoef(panel.genotypes[:, :200].T)
    groups = np.arange(200) // 25
    model = gf.GhostKnockoffs(sigma, groups=groups, n_ref=500)
    rng = np.random.default_rng(0)
    errors = []
    for _ in range(300):
        causal = 25 * rng.choice(8, 2, replace=False) + 12
        is_null = ~np.isin(groups, groups[causal])
        z = (4.5 * panel.scaled[:, causal].sum(axis=1) + rng.standard_normal(500)) @ panel.scaled[:, :200]
        errors.append(is_null[model.select(z, rng=rng, **{side: 1 + 9 * is_null}).features].any())
    assert keeps_level(errors)


@pytest.mark.parametrize("method", ["knockoff", "calibrated"])
def test_weights_as_a_column_or_a_table(sumstats, store, tmp_path, method):
    weighted = sumstats.assign(prior=np.where(sumstats.chrom == 1, 100.0, 1.0))
    weighted[["id", "prior"]][::-1].to_csv(tmp_path / "weights.csv", index=False)
    plain, by_column, by_table = (
        gf.run(weighted, store, weights=weights, method=method, progress=False).groups
        for weights in (None, "prior", tmp_path / "weights.csv")
    )
    assert by_column.equals(by_table) and not by_column.equals(plain)
