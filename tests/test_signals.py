"""Selection by signals: its intervals, its outputs, and the references and options that it takes."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from test_sources import publish

import ghostfwer_nb as gf
from ghostfwer_nb.gwas.by_signals import discovery
from ghostfwer_nb.gwas.by_signals.peaks import search_core
from ghostfwer_nb.gwas.cli import main
from ghostfwer_nb.studies.simulation.forms import WRITERS
from ghostfwer_nb.studies.simulation.toy_genomes import Cohort, toy_panel

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
FIXTURES = Path(__file__).parent / "fixtures"


def run(*args, **options):
    return gf.run(*args, method="signals", progress=False, **options)


def assert_the_true_intervals(analysis):
    found = analysis.selected
    assert found.chrom.tolist() == ["1", "2"]
    assert (found.start <= [61_000, 111_000]).all() and (found.end >= [61_000, 111_000]).all()


@pytest.fixture(scope="module")
def expected(sumstats, panel):
    analysis = run(sumstats, panel.prefix)
    assert_the_true_intervals(analysis)
    return analysis


@pytest.fixture(scope="module")
def long_panel(tmp_path_factory):
    """One chromosome of 6 Mb."""
    return toy_panel(tmp_path_factory.mktemp("long") / "panel", variants=6000, chromosomes=1)


def test_every_output_gives_the_intervals(expected, tmp_path):
    expected.write(tmp_path)
    found = expected.selected
    record = json.loads((tmp_path / "run.json").read_text())
    bed = pd.read_csv(tmp_path / "loci.bed", sep="\t", header=None)
    page = (tmp_path / "report.html").read_text()
    columns = ["chrom", "start", "end", "lead"]
    assert pd.DataFrame(record["intervals"])[columns].to_numpy().tolist() == found[columns].to_numpy().tolist()
    assert [each["credible_sets"] for each in record["intervals"]] == [[["v1-60"]], [["v2-310"]]]
    assert found.credible_sets.tolist() == ["v1-60", "v2-310"] and record["selected"] == found.group.tolist()
    assert bed[1].tolist() == (found.start - 1).tolist() and bed[2].tolist() == found.end.tolist()
    assert all(name in repr(expected) and f"Regional plot of {name}" in page for name in found.group)
    assert sum(record["fates"].values()) == 400 and "fits like one of" in page


@pytest.mark.parametrize("options", [{"rng": 7}, {"workers": 2}])
def test_the_seed_and_the_workers_change_nothing(sumstats, panel, expected, options):
    analysis = run(sumstats, panel.prefix, **options)
    assert analysis.groups.equals(expected.groups) and analysis.variants.equals(expected.variants)


def test_a_store_and_a_matrix_give_what_the_panel_gives(sumstats, panel, store, expected):
    matrix = gf.read_ld(np.corrcoef(panel.genotypes.T), f"{panel.prefix}.bim", 500)
    for ref in (store, matrix):
        found = run(sumstats, ref, workers=2).selected
        assert found.group.tolist() == expected.selected.group.tolist()
        assert np.allclose(found.p_value, expected.selected.p_value, rtol=0.01, atol=0)


@pytest.mark.parametrize("form", WRITERS)
def test_every_published_form(sumstats, panel, tmp_path, form):
    path = publish(form, panel, tmp_path)
    assert_the_true_intervals(run(sumstats, path, n_ref=500, workers=2))
    assert_the_true_intervals(run(sumstats, gf.prepare(path, tmp_path / "store", n_ref=500, progress=False)))


def test_an_echo_across_the_edge_of_a_block_is_not_reported_alone(panel, tmp_path):
    path = publish("PRS-CS", panel, tmp_path, edges=(0, 61, 200))
    found = run(panel.sumstats({60: 30}, np.random.default_rng(1))[:200], path, n_ref=500).selected
    assert len(found) == 1 and found.start.item() <= 61_000 <= found.end.item()


def test_a_causal_variant_that_the_file_lacks_is_in_its_interval(panel):
    trait = panel.sumstats({62: 30}, np.random.default_rng(1))[:200]
    found = run(trait[trait.index % 5 == 0], panel.prefix).selected
    assert len(found) == 1 and found.start.item() <= 63_000 <= found.end.item()


def test_a_causal_variant_that_a_sparse_panel_lacks_too_is_in_its_interval(panel, tmp_path):
    listed = np.flatnonzero((np.arange(200) < 56) | (np.arange(200) > 74))
    sparse = Cohort(panel.genotypes[:, listed], panel.variants.iloc[listed], tmp_path / "sparse").write()
    analysis = run(panel.sumstats({62: 30}, np.random.default_rng(1)).iloc[listed], sparse.prefix)
    assert analysis.selected.start.item() <= 63_000 <= analysis.selected.end.item()
    assert any("denser reference" in note for note in analysis.result.warnings)


def test_nothing_to_find(panel, tmp_path):
    analysis = run(panel.sumstats({}, np.random.default_rng(1)), panel.prefix, tmp_path)
    assert analysis.selected.empty and "Nothing was selected" in repr(analysis)
    assert json.loads((tmp_path / "run.json").read_text())["intervals"] == []
    assert list(pd.read_csv(tmp_path / "variants.tsv", sep="\t"))[:3] == ["id", "chrom", "pos"]


def test_only_nearby_variants_are_listed_unless_all_are_asked_for(long_panel):
    trait = long_panel.sumstats({3000: 12}, np.random.default_rng(1))
    near, everything = (run(trait, long_panel.prefix, all_variants=every).variants for every in (False, True))
    assert len(near) < 600 and len(everything) == 6000
    assert everything[everything.selected].id.tolist() == near[near.selected].id.tolist()


def test_every_peak_is_in_an_interval_or_named_with_its_reason(long_panel, tmp_path, capsys):
    trait = long_panel.sumstats({1000: 12, 3010: 7}, np.random.default_rng(1))
    trait["z"] *= np.where(abs(trait.index - 3010) < 20, 6.5 / abs(trait.z[2990:3030]).max(), 1)
    trait.loc[5010, "z"] = 15
    unmatched = trait[:1].assign(id="unmatched", pos=7_000_000, z=9.0)
    pd.concat([trait, unmatched]).to_csv(file := tmp_path / "trait.csv", index=False)
    options = "--method", "signals", "--alpha", "1e-12", "--quiet"
    assert main(["run", str(file), "--ref", str(long_panel.prefix), "--out", str(tmp_path / "out"), *options]) == 0
    record = json.loads((tmp_path / "out/run.json").read_text())
    reasons = {peak["pos"] // 100_000: peak["reason"].split(":")[0] for peak in record["passed_over"]}
    assert reasons == {30: "too weak", 50: "set aside", 70: "not in the panel"} and len(record["intervals"]) == 1
    printed = capsys.readouterr().out
    assert all(peak["lead"] in printed for peak in record["passed_over"])


def test_weights_move_the_level(sumstats, panel, expected):
    weights = np.where(sumstats.chrom == 1, 9.0, 1.0)
    ratio = run(sumstats.assign(w=weights), panel.prefix, weights="w").selected.level / expected.selected.level
    assert np.allclose(ratio, [1.8, 0.2], rtol=0.05)


def test_narrow_spends_three_tenths_of_alpha_on_the_same_intervals(sumstats, store):
    narrow = gf.run(sumstats, store, method="calibrated", narrow=True, progress=False).intervals
    alone = run(sumstats, store, alpha=0.015).intervals
    assert len(alone) == 2
    pd.testing.assert_frame_equal(narrow.drop(columns="group"), alone.drop(columns="group"))


@pytest.mark.parametrize("options", [{"method": "signals"}, {"method": "calibrated", "narrow": True}])
def test_two_signals_may_share_their_lead(sumstats, store, tmp_path, monkeypatch, options):
    def twice(*arguments):
        search, signals, unusable = search_core(*arguments)
        return search, 2 * signals, unusable

    monkeypatch.setattr(discovery, "search_core", twice)
    genes = pd.DataFrame({"chrom": [1], "start": [60_000], "end": [62_000], "name": ["ABC"]})
    analysis = gf.run(sumstats, store, tmp_path, genes=genes, progress=False, **options)
    assert analysis.intervals.file_id.tolist() == ["v1-60", "v1-60", "v2-310", "v2-310"]
    assert (analysis.signals or analysis).selected.signals.tolist() == [2, 2]


def test_narrow_keeps_what_the_signals_warn_of_and_assume(sumstats, store):
    both = gf.run(sumstats, store, method="calibrated", narrow=True, progress=False).result
    loci = gf.run(sumstats, store, alpha=0.035, method="calibrated", progress=False).result
    alone = run(sumstats, store, alpha=0.015).result
    for kind in ("warnings", "assumptions"):
        own = set(getattr(alone, kind)) - set(getattr(loci, kind))
        assert own and {f"For the signals: {each}" for each in own} <= set(getattr(both, kind))


@pytest.mark.parametrize("wanted", [True, False])
def test_narrow_fine_maps_only_when_asked(sumstats, store, wanted):
    both = gf.run(sumstats, store, method="calibrated", narrow=True, credible_sets=wanted, progress=False)
    assert both.variants.pip.notna().any() == both.signals.variants.pip.notna().any() == wanted


def test_narrow_is_said_to_have_no_effect_on_the_signals(sumstats, store):
    with pytest.warns(gf.GhostWarning, match="narrow=True has no effect"):
        analysis = run(sumstats, store, narrow=True)
    assert any("narrow=True has no effect" in note for note in analysis.record()["warnings"])


@pytest.mark.parametrize(
    ("options", "people"),
    [
        ({"method": "signals"}, "(5,000 of its 6,000 individuals)"),
        ({"method": "calibrated"}, "(6,000 individuals)"),
        ({"method": "calibrated", "narrow": True}, "(6,000 individuals, of whom 5,000 were used for the signals)"),
    ],
)
def test_the_methods_paragraph_counts_the_people_who_were_used(tmp_path, options, people):
    large = toy_panel(tmp_path / "large", people=6000, variants=100, chromosomes=1)
    gf.run(
        large.sumstats({60: 14}, np.random.default_rng(1)), large.prefix, tmp_path / "out", progress=False, **options
    )
    assert people in (tmp_path / "out/report.html").read_text()


def test_an_effect_with_a_proxy_across_a_cut_is_kept_and_shown(panel, tmp_path):
    genotypes = panel.genotypes.copy()
    genotypes[:, 61] = genotypes[:, 60]
    twinned = Cohort(genotypes, panel.variants, tmp_path / "panel").write()
    trait = twinned.sumstats({60: 20}, np.random.default_rng(1))
    cut = pd.DataFrame({"chrom": [1], "start": [1], "end": [62_000]})
    analysis = gf.run(
        trait, twinned.prefix, tmp_path / "out", method="calibrated", narrow=True, blocks=cut, progress=False
    )
    (interval,) = analysis.intervals.itertuples()
    assert analysis.selected.empty and interval.start <= 61_000 < 62_000 <= interval.end
    assert f"Regional plot of {interval.group}" in (tmp_path / "out/report.html").read_text()
    assert interval.group not in analysis.passed_over().group.tolist()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"resolution": "tight"}, "resolution is an option for fixed loci"),
        ({"fdr": 0.1}, "fdr"),
        ({"k": 2}, "k"),
        ({"min_info": 0.5}, "needs a column of imputation quality"),
        ({"alpha": 2}, "alpha"),
    ],
)
def test_options_that_do_not_apply_are_refused(sumstats, panel, options, message):
    with pytest.raises(ValueError, match=message):
        run(sumstats, panel.prefix, **options)


def test_inputs_without_what_signals_need_are_refused():
    with pytest.raises(ValueError, match="Give the panel itself"):
        run(FIXTURES / "trait-v1.tsv", FIXTURES / "store-v1")
    with pytest.raises(ValueError, match="run"):
        gf.select([9.0, 0.1], np.eye(2), method="signals")


@pytest.mark.parametrize("dense", [False, True])
def test_the_height_leads_are_kept(dense, request):
    file, *panel = gf.example_files()
    analysis = run(file, request.getfixturevalue("data") / "genotypes/eur358_chr22" if dense else panel[0])
    left, found, covered = gf.read_sumstats(file).query("abs(z) > 5.45"), analysis.selected, []
    while len(left):
        lead = left.pos[left.z.abs().idxmax()]
        covered.append(((found.start <= lead) & (lead <= found.end)).any())
        left = left[(left.pos - lead).abs() >= 500_000]
    assert len(covered) == 14 and sum(covered) >= 13
    assert len(found) >= 20 and (found.end - found.start).median() <= 200_000
