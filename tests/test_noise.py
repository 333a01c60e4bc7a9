"""The faults of a real GWAS, under every method: sample sizes, imputation, artefacts, strands and the panel's fit."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ghostfwer_nb as gf
from ghostfwer_nb.gwas.reading import zscores
from ghostfwer_nb.studies.simulation.toy_genomes import Cohort, toy_panel

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
every_method = pytest.mark.parametrize("method", ["knockoff", "calibrated", "signals"])


def run(*args, **options):
    return gf.run(*args, progress=False, **options)


def with_frequencies(sumstats, panel):
    frequency = panel.genotypes.mean(axis=0) / 2
    return sumstats.assign(eaf=np.where(sumstats.effect_allele == "A", frequency, 1 - frequency))


def mentions(analysis, text):
    return any(text in note for note in analysis.result.warnings)


@pytest.mark.parametrize("method", ["calibrated", "signals"])
@pytest.mark.parametrize(("column", "whole"), [("n", 500_000), ("info", 1)])
def test_a_poorly_measured_causal_variant_keeps_its_credible_set(panel, store, method, column, whole):
    rng = np.random.default_rng(0)
    trait = panel.sumstats({60: 25}, rng)
    share = np.where(trait.index % 5 == 0, 0.3, 1)
    trait["z"] = np.sqrt(share) * trait.z + np.sqrt(1 - share) * rng.standard_normal(400)
    told = run(trait.assign(**{column: whole * share}), store, method=method, alpha=0.001).variants.set_index("id")
    assert told.credible_set.max() == told.credible_set["v1-60"] == 1 and told.pip.drop("v1-60").max() < 0.5
    untold = run(trait, store, method=method, alpha=0.001).variants.set_index("id")
    assert untold.pip.drop("v1-60").max() > 0.5


@every_method
@pytest.mark.parametrize("poor", [0, 1])
def test_a_credible_set_that_leans_on_poor_imputation_is_named(panel, store, method, poor):
    """Every fifth variant is imputed badly, and the causal one is among them or not."""
    rng = np.random.default_rng(0)
    trait = panel.sumstats({60: 25}, rng)
    info = np.where(trait.index % 5 == poor, 0.3, 1)
    trait["z"] = np.sqrt(info) * trait.z + np.sqrt(1 - info) * rng.standard_normal(400)
    analysis = run(trait.assign(info=info)[::-1], store, method=method)
    assert mentions(analysis, f"INFO below 0.6, in {analysis.selected.group.iloc[0]}") == (poor == 0)
    assert not mentions(run(trait.assign(info=info), store, method=method, credible_sets=False), "INFO below")


@every_method
def test_min_info_drops_and_counts(sumstats, store, method):
    analysis = run(
        sumstats.assign(INFO=np.where(sumstats.index % 10 == 3, 0.4, 0.8)), store, min_info=0.8, method=method
    )
    assert analysis.fates["dropped: INFO below 0.8"] == 40 and analysis.record()["settings"]["min_info"] == 0.8


@every_method
def test_flips_and_artefacts_are_set_aside_and_listed(panel, store, tmp_path, method):
    trait = with_frequencies(panel.sumstats({60: 14}, np.random.default_rng(1)), panel)
    trait.loc[61, "z"] *= -1
    trait.loc[337, "z"] = 10
    trait.loc[150, ["z", "eaf"]] = 7, 0.0001
    analysis = run(trait, store, tmp_path, method=method, alpha=0.01)
    aside = analysis.variants.query("set_aside != ''")
    assert aside.id.tolist() == ["v1-61", "v1-150", "v2-337"] and aside.set_aside.is_unique
    assert analysis.selected.lead.tolist() == ["v1-60"] and all(mentions(analysis, name) for name in aside.id)
    assert "Variants that were set aside" in (tmp_path / "report.html").read_text()


def test_the_qq_plot_has_the_lambda_of_the_verdicts(sumstats, panel):
    """Signals check every matched variant, and plot only those that are common enough."""
    analysis = run(sumstats, panel.prefix, method="signals", maf=0.3)
    (label,) = analysis.plot_qq().texts
    assert label.get_text() == f"λ = {analysis.checks.inflation:.2f}"


@every_method
def test_a_panel_of_another_ancestry_draws_a_warning(sumstats, panel, store, method):
    trait = with_frequencies(sumstats, panel)
    assert not mentions(run(trait, store, method=method), "ancestry")
    drifted = (trait.eaf + 0.13 * np.random.default_rng(0).standard_normal(400)).clip(0.01, 0.99)
    analysis = run(trait.assign(eaf=drifted), store, method=method)
    assert mentions(analysis, "ancestry") and analysis.record()["checks"]["panel_fits_like"] < 50


def test_strong_signals_show_a_poor_panel_without_frequencies(tmp_path):
    study = toy_panel(tmp_path / "study", variants=100, chromosomes=12)
    rng = np.random.default_rng(0)
    trait = pd.concat(study.sumstats({first + 60: 20}, rng)[first : first + 100] for first in range(0, 1200, 100))
    is_redrawn = rng.random(study.genotypes.shape) < rng.uniform(0, 0.5, 1200)
    genotypes = np.where(is_redrawn, rng.permuted(study.genotypes, axis=0), study.genotypes)
    other = Cohort(genotypes, study.variants, tmp_path / "other").write()
    assert not mentions(run(trait, study.prefix, method="signals"), "ancestry")
    assert mentions(run(trait, other.prefix, method="signals", force=True), "ancestry")


def test_ambiguous_variants_in_an_inverted_stretch_are_dropped(tmp_path):
    wide = toy_panel(tmp_path / "wide", people=100, variants=5000, chromosomes=1)
    trait = wide.sumstats({2010: 15}, np.random.default_rng(0))
    variants = wide.variants.copy()
    for table in (variants, trait):
        table.loc[[2009, 2011, 3000]] = table.loc[[2009, 2011, 3000]].replace("A", "C")
    alleles = ["effect_allele", "other_allele"]
    trait.loc[2008:2012, alleles] = trait.loc[2008:2012, alleles].replace({"A": "T", "C": "G", "G": "C"})
    analysis = run(trait, Cohort(wide.genotypes, variants, tmp_path / "p").write().prefix, method="signals")
    assert analysis.fates["dropped: ambiguous strand"] == 2
    assert (analysis.variants.query("2_008_000 < pos < 2_014_000").z > 3).all()


@every_method
def test_a_selection_beside_a_stretch_that_was_cut_out(tmp_path, method):
    long = toy_panel(tmp_path / "long", variants=600, chromosomes=1)
    trait = long.sumstats({312: 40}, np.random.default_rng(0))
    assert not mentions(run(trait, long.prefix, method=method), "border")
    assert mentions(run(trait.drop(range(150, 314)), long.prefix, method=method), "border a stretch")


def test_arrays_and_files_share_one_model(panel, store):
    """Beside a very strong effect, where the allowance for the panel matters most."""
    trait = panel.sumstats({60: 40, 85: 6, 137: 5}, np.random.default_rng(0))[:200]
    trait["n"] = np.where(trait.index % 4, 1e9, 5e8)
    trait["z"] *= np.sqrt(trait.n / 1e9)
    from_files = run(trait, store, method="calibrated")
    variants = from_files.variants
    sigma = np.corrcoef(panel.genotypes[:, :200].T)
    from_arrays = gf.calibrated(
        variants.z.to_numpy(), sigma, groups=variants.group.to_numpy(), n_ref=500, n=trait.n.to_numpy()
    )
    p_values = from_arrays.to_frame().p_value
    assert p_values.between(1e-6, 0.5).any()
    assert np.allclose(np.log(p_values), np.log(from_files.groups.p_value), rtol=0.05, atol=0.05)


def test_a_long_file_reads_the_same_in_runs(monkeypatch):
    rng = np.random.default_rng(0)
    z = np.append(2 * rng.standard_normal(997), [30, 45, 0.5])
    table = pd.DataFrame({"SNP": np.arange(1000).astype(str), "A1": "A", "A2": "G", "BETA": np.sign(z)})
    table["P"] = [f"{p:.3g}" for p in 2 * stats.norm.sf(abs(z))]
    table.loc[0, "P"] = "0"
    whole = gf.read_sumstats(table)
    monkeypatch.setattr(zscores, "_RUN", 100)
    in_runs = gf.read_sumstats(table)
    assert in_runs.equals(whole) and in_runs.attrs["notes"] == whole.attrs["notes"] and abs(whole.z[0]) > 29
