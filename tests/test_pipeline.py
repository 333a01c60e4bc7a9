"""From files to a result: alignment, sources of LD, options and output."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from error_rates import keeps_level
from scipy import sparse

import ghostfwer_nb as gf
from ghostfwer_nb.studies.simulation.toy_genomes import Cohort

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
OTHER_STRAND = str.maketrans("ACGT", "TGCA")


def run(*args, **options):
    return gf.run(*args, progress=False, **options)


def flip(table):
    return table.assign(**{name: table[name].str.translate(OTHER_STRAND) for name in ("effect_allele", "other_allele")})


@pytest.fixture(scope="module")
def expected(sumstats, store):
    analysis = run(sumstats, store)
    assert analysis.variants.selected[[60, 310]].all() and len(analysis.selected) == 2
    return analysis


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t.sample(frac=1, random_state=0),
        lambda t: t.drop(columns="id"),
        lambda t: t.drop(columns=["chrom", "pos"]),
        lambda t: t.drop(columns="other_allele"),
        lambda t: t.assign(id="other" + t.id),
        lambda t: t.assign(pos=t.pos + 1000),  # another build, in which every position is a neighbour's
        lambda t: pd.concat([flip(t[::2]), t[1::2]]),
        lambda t: pd.concat([t, t[55:65]]),
        lambda t: pd.concat([t, t[55:65].assign(z=t.z[55:65] + 1e-4)]),
    ],
)
def test_the_same_data_in_another_form(sumstats, store, expected, change):
    analysis = run(change(sumstats), store)
    pd.testing.assert_frame_equal(*(each.groups.filter(regex="^(?!file_)") for each in (analysis, expected)))
    assert sum(analysis.fates.values()) == len(change(sumstats))
    assert not any("strong signal" in note for note in analysis.result.warnings)


def test_a_panel_gives_what_its_store_gives(sumstats, panel, expected, tmp_path):
    for chrom in (1, 2):
        own = (panel.variants.chrom == chrom).to_numpy()
        Cohort(panel.genotypes[:, own], panel.variants[own], tmp_path / f"chr{chrom}").write()
    for ref in (panel.prefix, f"{panel.prefix}.bed", tmp_path / "chr{chrom}", [tmp_path / "chr2", tmp_path / "chr1"]):
        pd.testing.assert_frame_equal(run(sumstats, ref).groups, expected.groups)


def test_every_fate_is_counted(sumstats, panel, tmp_path):
    genotypes, variants, rows = panel.genotypes.copy(), panel.variants.copy(), sumstats.copy()
    genotypes[:, 1], genotypes[:100, 2], genotypes[:, 3] = 0, -127, np.arange(500) < 3
    variants.loc[4, "other_allele"], rows.loc[4, ["effect_allele", "other_allele"]] = "T", ["A", "T"]
    rows.loc[5, ["id", "pos"]], rows.loc[6, "z"], rows.loc[60, ["effect_allele", "other_allele"]] = (
        ["x", 1],
        np.nan,
        ["A", "C"],
    )
    rows = pd.concat([rows[:300], flip(rows[300:]), rows[7:8].assign(z=0.1)])
    analysis = run(rows, Cohort(genotypes, variants, tmp_path / "panel").write().prefix)
    assert {name[9:]: count for name, count in analysis.fates.items() if name.startswith("dropped")} == {
        **{f"{fault} in the panel": 1 for fault in ("monomorphic", "poorly called", "rare", "not")},
        **{"ambiguous strand": 1, "no Z-score": 1, "alleles differ": 1, "duplicate": 2},
    }
    assert len(analysis.variants) == 392 and sum(analysis.fates.values()) == 401
    assert any("dropped: v1-60" in note for note in analysis.result.warnings)  # far stronger than what is left


@pytest.mark.parametrize("method", ["calibrated", "signals"])
@pytest.mark.parametrize(
    ("pos", "z", "is_named"), [(9_000_000, 9.0, True), (190_500, 9.0, True), (61_001, 30.0, True), (61_001, 9.0, False)]
)
def test_a_dropped_row_is_named_unless_a_selection_stands_for_it(sumstats, store, method, pos, z, is_named):
    analysis = run(pd.concat([sumstats, sumstats[:1].assign(id="lost", pos=pos, z=z)]), store, method=method)
    assert any("dropped: lost" in note for note in analysis.result.warnings) == is_named


@pytest.mark.parametrize("strand", [lambda t: t, flip])
def test_ambiguous_variants_follow_the_rest(sumstats, panel, expected, tmp_path, strand):
    def with_ambiguous(table):
        return pd.concat([table[:100].replace("G", "T"), table[100:]])

    prefix = Cohort(panel.genotypes, with_ambiguous(panel.variants), tmp_path / "panel").write().prefix
    assert np.array_equal(run(strand(with_ambiguous(sumstats)), prefix).variants.z, expected.variants.z)
    assert len(run(strand(with_ambiguous(sumstats)), prefix, ambiguous="drop").variants) == 300


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.drop(columns="id").assign(pos=t.pos + 7), "genome build"),
        (lambda t: t.drop(columns="id").assign(chrom=9), "covers chromosome"),
        (lambda t: t.drop(columns=["chrom", "pos"]).assign(id="rs" + t.id), "ids differ"),
        (lambda t: t.assign(effect_allele="1", other_allele="2"), "alleles disagree"),
        (lambda t: t.drop(columns=["effect_allele", "other_allele"]), "no alleles"),
    ],
)
def test_low_overlap_names_its_cause(sumstats, store, change, message):
    with pytest.raises(ValueError, match=message):
        run(change(sumstats), store)


def test_a_trait_that_lacks_variants(sumstats, store):
    kept = sumstats[(sumstats.index % 3 == 0) & (sumstats.index > 30) & (sumstats.chrom == 1)]
    analysis = run(kept, store)
    assert analysis.variants.id.tolist() == kept.id.tolist() and analysis.selected.lead.tolist() == ["v1-60"]
    assert analysis.groups["size"].sum() == len(kept)


def test_a_flipped_allele_is_flagged(sumstats, store, expected):
    assert not expected.variants.suspect.any()
    analysis = run(sumstats.assign(z=sumstats.z.where(sumstats.index != 61, -sumstats.z)), store)
    assert analysis.variants.likely_flip[61] and analysis.groups.rests_on_mismatch.sum() == 1


@pytest.mark.slow
def test_block_edges_do_not_leak(panel, tmp_path):
    blocks = pd.DataFrame({"chrom": [1], "start": [1], "end": [62_000]})  # a cut straight after variant 60
    reference = gf.prepare(panel.prefix, tmp_path, blocks=blocks, progress=False)
    assert reference.variants().block[[60, 61]].tolist() == [0, 1]
    rng = np.random.default_rng(0)
    around_the_cut = slice(40, 80)
    traits = (panel.sumstats({60: 25}, rng)[around_the_cut] for _ in range(300))
    options = {"statistic": "marginal", "credible_sets": False, "force": True, "rng": rng}
    chosen = np.array([run(trait, reference, **options).variants.selected[20:22] for trait in traits])
    assert chosen[:, 0].mean() > 0.8 and keeps_level(chosen[:, 1])


@pytest.mark.parametrize("form", ["array", "npy", "npz", "sparse", "square", "pairs", "labelled", "binary"])
def test_own_matrix(sumstats, panel, expected, tmp_path, form):
    matrix, ids = np.corrcoef(panel.genotypes.T), panel.variants.id.to_numpy()
    path = tmp_path / {"npy": "m.npy", "npz": "m.npz", "sparse": "m.npz", "binary": "m.ld.bin"}.get(form, "m.ld")
    i, j = np.triu_indices(400, 1)
    {
        "array": lambda: None,
        "npy": lambda: np.save(path, matrix.astype(np.float32)),
        "npz": lambda: np.savez(path, r=matrix, ids=np.arange(400)),
        "sparse": lambda: sparse.save_npz(path, sparse.csr_array(np.triu(matrix))),
        "square": lambda: np.savetxt(path, matrix, "%.6g", "\t"),
        "labelled": lambda: pd.DataFrame(matrix, ids, ids).iloc[::-1, ::-1].to_csv(path),
        "binary": lambda: matrix.astype(np.float32).tofile(path),
        "pairs": lambda: pd.DataFrame({"SNP_A": ids[i], "SNP_B": ids[j], "R": matrix[i, j]}).to_csv(
            path, sep=" ", index=False
        ),
    }[form]()
    analysis = run(sumstats, gf.read_ld(matrix if form == "array" else path, f"{panel.prefix}.bim", 500))
    assert analysis.selected.group.tolist() == expected.selected.group.tolist()
    assert np.allclose(analysis.variants.residual, expected.variants.residual, atol=1e-3)


def test_bad_sources_of_ld(sumstats, panel, tmp_path):
    np.savetxt(tmp_path / "m.ld", np.eye(400)[:399])
    with pytest.raises(ValueError, match="truncated"):
        gf.read_ld(tmp_path / "m.ld", f"{panel.prefix}.bim", 500)
    for suffix in (".bed", ".bim", ".fam"):
        shutil.copy(f"{panel.prefix}{suffix}", tmp_path / f"cut{suffix}")
    (tmp_path / "cut.bed").write_bytes((tmp_path / "cut.bed").read_bytes()[:-1])
    with pytest.raises(ValueError, match="truncated"):
        run(sumstats, tmp_path / "cut")


@pytest.mark.parametrize(("resolution", "most"), [("20kb", 40), ("variants", 1), ("tight", 25), (0.5, 25), (10, 10)])
def test_resolutions(sumstats, panel, resolution, most):
    analysis = run(sumstats, panel.prefix, resolution=resolution)
    assert analysis.groups["size"].max() <= most and analysis.groups.group.is_unique
    assert analysis.variants.selected[60] and analysis.groups["size"].sum() == 400


@pytest.mark.parametrize(
    "options", [{"vote": 5}, {"alpha": 0.01}, {"statistic": "lasso", "screen": True}, {"statistic": "chi"}]
)
def test_options(sumstats, panel, options):
    analysis = run(sumstats, panel.prefix, **options)
    assert analysis.variants.selected[60] and options.items() <= analysis.record()["settings"].items()


@pytest.mark.parametrize("method", ["knockoff", "calibrated"])
def test_interleaved_groups_keep_their_own_evidence(panel, method):
    groups = {name: f"g{i // 50}-{i % 2}" for i, name in enumerate(panel.variants.id)}
    trait = panel.sumstats({61: 40}, np.random.default_rng(0))
    assert run(trait, panel.prefix, groups=groups, method=method).result.selected.tolist() == ["g1-1"]


def test_a_neighbour_of_a_signal_is_explained_whatever_the_ids(panel, tmp_path):
    variants = panel.variants.assign(id="shared")
    prefix = Cohort(panel.genotypes, variants, tmp_path / "panel").write().prefix
    trait = panel.sumstats({60: 40, 260: 40}, np.random.default_rng(0)).drop(columns="id")
    analysis = run(trait, prefix, tmp_path / "out", resolution=10, method="calibrated")
    assert len(analysis.passed_over()) >= 2 and analysis.passed_over().reason.str.len().min() > 20


def test_the_two_lists_are_labelled(sumstats, store, expected, tmp_path):
    analysis = run(sumstats, store, tmp_path, fdr=0.2)
    assert analysis.selected.group.equals(expected.selected.group) and "FWER" in analysis.record()["error_rate"]
    assert analysis.groups.selected_fdr.equals(analysis.groups.q_value <= 0.2) and analysis.groups.selected_fdr.any()
    assert "FDR" in repr(analysis) and "FDR" in (tmp_path / "report.html").read_text()


def test_narrow_intervals_hold_the_effects(panel, tmp_path):
    dense = Cohort(panel.genotypes, panel.variants.assign(pos=panel.variants.pos // 4), tmp_path / "dense").write()
    trait = dense.sumstats({60: 30, 310: -30}, np.random.default_rng(0))
    analysis = run(trait, dense.prefix, method="calibrated", narrow=True)
    intervals, loci = analysis.intervals, analysis.selected
    assert (intervals.start <= [15_250, 27_750]).all() and (intervals.end >= [15_250, 27_750]).all()
    assert (intervals.end - intervals.start).sum() < (loci.end - loci.start).sum() / 2


def test_the_sample_size_comes_from_the_file(sumstats, store, expected):
    from_file, given = run(sumstats.assign(n=500), store), run(sumstats, store, n=500)
    assert from_file.groups.equals(given.groups) and given.result.settings["n"] == 500
    assert given.groups.tau.max() < expected.groups.tau.max()


def test_users_text_stays_text(sumstats, panel, tmp_path):
    nasty = "=<script>$x^$"
    groups = dict.fromkeys(panel.variants.id[50:75], nasty)
    genes = pd.DataFrame({"chrom": [1], "start": [1], "end": [9], "name": [nasty]})
    assert nasty in run(sumstats, panel.prefix, tmp_path, groups=groups, genes=genes).result.selected
    assert "<script>" not in (tmp_path / "report.html").read_text()
    row = pd.read_csv(tmp_path / "groups.tsv", sep="\t").query("size == 25").iloc[0]
    assert row.group == row.genes == "'" + nasty


def test_output_is_never_half_written_or_replaced_unasked(sumstats, store, expected, tmp_path, monkeypatch):
    expected.write(out := tmp_path / "out")
    (out / "notes.txt").write_text("mine")
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    with pytest.raises(ValueError, match="earlier run"):
        run(sumstats, store, out)
    with monkeypatch.context() as patch:
        patch.setattr("os.fsync", lambda _: 1 / 0)
        for folder in (out, tmp_path / "new"):
            with pytest.raises(ZeroDivisionError):
                run(sumstats, store, folder, overwrite=True, rng=1)
    assert {path.name: path.read_bytes() for path in out.iterdir()} == before and list(tmp_path.iterdir()) == [out]
    run(sumstats, store, out, overwrite=True, rng=1)
    assert json.loads((out / "run.json").read_text())["seed"] == 1 and (out / "notes.txt").read_text() == "mine"
