"""Each option is honoured or refused, and keeps its guarantee."""

from pathlib import Path

import numpy as np
import pytest
from error_rates import keeps_level

import ghostfwer_nb as gf
from ghostfwer_nb.gwas.reference import loci
from ghostfwer_nb.method.conditional.calibrated import Calibrated
from ghostfwer_nb.method.options import Options
from ghostfwer_nb.studies.evidence.unsuitable_inputs import Sample
from ghostfwer_nb.studies.simulation.toy_genomes import toy_panel

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
FIXTURES = Path(__file__).parent / "fixtures"


def run(*args, **options):
    return gf.run(*args, progress=False, **options)


def two_strong_effects(sigma, rng):
    """The t-statistics of 1,000 people whose first and last features have effects, and their own correlations."""
    x = rng.standard_normal((1000, 20)) @ np.linalg.cholesky(sigma).T
    r = np.corrcoef(x.T, 0.8 * x[:, 0] + 0.8 * x[:, -1] + rng.standard_normal(1000))
    return r[-1, :-1] * np.sqrt(998 / (1 - r[-1, :-1] ** 2)), r[:-1, :-1]


@pytest.mark.parametrize("kind", ["equal", "uneven"])
def test_n_keeps_the_level_with_the_populations_sigma(kind):
    sigma = Sample(1000, 20, 0.8, sigma=kind).population()
    model = gf.GhostKnockoffs(sigma)
    rng = np.random.default_rng(0)
    traits = [two_strong_effects(sigma, rng)[0] for _ in range(300)]

    def errors(**options):
        return [model.select(t, n=1000, statistic="marginal", rng=rng, **options).chosen[1:-1].any() for t in traits]

    assert keeps_level(errors())
    assert keeps_level(errors(estimate_variance=True)) == (kind == "equal")  # only a regular sigma is found out


@pytest.mark.parametrize("method", [gf.select, gf.calibrated, gf.holm, gf.bonferroni, gf.janson_su, gf.derandomized])
def test_the_variance_is_estimated_only_on_request(method):
    t, own = two_strong_effects(Sample(1000, 20, 0.8, sigma="equal").population(), np.random.default_rng(0))
    unasked, asked, declined = (method(t, own, n=1000, estimate_variance=wish) for wish in (None, True, False))
    assert unasked.settings["residual_sd"] is declined.settings["residual_sd"] is None
    assert asked.settings["residual_sd"] < 0.65 and "residual_sd" not in method(t, own, n=1000).summary()
    mentions = [any("estimate_variance=True" in note for note in each.warnings) for each in (unasked, asked, declined)]
    assert mentions == [True, False, False]
    assert "needs the sample size" in " ".join(method(t, own, estimate_variance=True).warnings)


@pytest.mark.parametrize("n_ref", [None, 399])  # too few people to condition on everything
@pytest.mark.parametrize("k", [2, 3])
def test_k_bounds_the_chance_of_k_errors_and_no_fewer(k, n_ref):
    rng = np.random.default_rng(0)
    model = gf.GhostKnockoffs(np.eye(40), n_ref=n_ref)
    counts = np.array(
        [model.select(z, k=k, statistic="marginal", rng=rng).chosen.sum() for z in rng.normal(size=(400, 40))]
    )
    assert keeps_level(counts >= k) and not keeps_level(counts >= k - 1)


def test_k_reaches_the_filter_of_a_run(panel, store):
    trait = panel.sumstats(dict.fromkeys(range(12, 400, 25), 2.5), np.random.default_rng(0))
    strict, lax = (run(trait, store, k=k) for k in (1, 2))
    assert lax.result.settings["v"] == 6 and lax.record()["error_rate"] == "2-FWER ≤ 0.05"
    assert (
        np.flatnonzero(lax.groups.selected).tolist()
        == gf.fwer_filter(lax.groups.kappa, lax.groups.tau, 19, 0.05, 2).tolist()
    )
    assert set(strict.selected.group) < set(lax.selected.group)


@pytest.mark.parametrize("option", [{"alpha": 0.001}, {"fdr": 0.1}, {"k": 2}, {"vote": True}, {"copies": 39}])
@pytest.mark.parametrize("selector", [Calibrated(0.05), Options().selector()], ids=["calibrated", "knockoff"])
def test_a_selector_overrides_no_option(sumstats, store, selector, option):
    for call in (
        lambda: gf.select([9.0, 0], np.eye(2), method=selector, **option),
        lambda: run(sumstats, store, method=selector, **option),
    ):
        with pytest.raises(ValueError, match=f"{next(iter(option))}=.* cannot be honoured"):
            call()


def test_a_selector_keeps_its_own_gamma_and_says_if_it_is_laxer():
    own, named = (
        gf.select([9.0, 0], np.eye(2), **options)
        for options in ({"method": Options(gamma=0.5).selector()}, {"gamma": 0.5})
    )
    assert np.array_equal(own.tau, named.tau)
    with pytest.warns(gf.GhostWarning, match="own level of 0.2"):
        gf.select([9.0, 0], np.eye(2), method=Calibrated(0.2))


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"gamma": 0.5}, "gamma"),
        ({"vote": True}, "^This level"),
        ({"method": Options(copies=39).selector()}, "own copies"),
    ],
)
def test_what_a_version_1_store_cannot_honour(option, message):
    with pytest.raises(ValueError, match=message):
        run(FIXTURES / "trait-v1.tsv", FIXTURES / "store-v1", **option)


def test_a_small_alpha_is_not_blamed_on_the_copies(sumstats, panel):
    assert len(run(sumstats, panel.prefix, method="calibrated", alpha=5e-5).selected) == 2
    with pytest.raises(ValueError, match="^alpha must be at least 0.0001"):
        run(sumstats, panel.prefix, alpha=5e-5)


def test_the_summary_has_the_settings_that_apply_and_no_others(sumstats, panel):
    def shown(ref=panel.prefix, **options):
        return set(run(sumstats, ref, **options).record()["settings"])

    assert {"gamma", "copies", "seed", "maf"} <= shown(gamma=0.5) and "construction" not in shown()
    assert not {"construction", "copies", "statistic"} & shown(method="calibrated")
    assert not {"seed", "resolution", "construction"} & shown(method="signals")
    matrix = gf.read_ld(np.corrcoef(panel.genotypes.T), f"{panel.prefix}.bim", 500)
    assert "maf" not in shown(matrix) | shown(matrix, method="signals")
    with pytest.warns(gf.GhostWarning, match="maf=0.05 left no variant out"):
        shown(matrix, maf=0.05)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "calibrated", "construction": "sdp"},
        {"construction": "trace"},
        {"groups": {"v1-0": "a"}, "resolution": 5},
    ],
)
def test_an_option_without_effect_is_named(sumstats, panel, options):
    assert any("no effect" in note for note in run(sumstats, panel.prefix, **options).result.warnings)


@pytest.mark.parametrize(("limit", "is_cut"), [(10, True), (100, False)])
def test_loci_that_are_cut_for_their_size_are_named(panel, tmp_path, monkeypatch, limit, is_cut):
    """The panel's LD breaks after every 25 variants, so only the lower limit binds."""
    monkeypatch.setattr(loci, "LOCUS_LIMIT", limit)
    first, resumed = (gf.prepare(panel.prefix, tmp_path, progress=False).about.notes for _ in range(2))
    assert first == resumed and any("were cut" in note for note in first) == is_cut


@pytest.mark.slow
def test_a_group_may_be_larger_than_a_locus(tmp_path, monkeypatch):
    wide = toy_panel(tmp_path / "wide", people=200, variants=6100, chromosomes=1)
    trait = wide.sumstats({3010: 15}, np.random.default_rng(0))
    groups = {name: "MHC" if place < 6000 else "beside" for place, name in enumerate(wide.variants.id)}
    assert run(trait, wide.prefix, groups=groups, method="calibrated").selected.group.tolist() == ["MHC"]
    monkeypatch.setattr(loci, "MAX_BLOCK", 5500)
    with pytest.raises(ValueError, match="spans 6,000 variants"):
        run(trait, wide.prefix, groups=groups)
