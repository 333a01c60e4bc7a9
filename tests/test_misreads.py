"""Columns whose names promise one thing and whose values are another."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ghostfwer_nb as gf

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
ROWS = 400
Z = np.append(np.random.default_rng(0).standard_normal(ROWS - 2), [9, -10])
SE = np.random.default_rng(1).uniform(0.01, 0.03, ROWS)
P = 2 * stats.norm.sf(np.abs(Z))
WEIGHTS = np.random.default_rng(2).lognormal(1, 1, ROWS)
PLACES = {"CHR": 1, "BP": 1000 * np.arange(1, ROWS + 1)}


@pytest.fixture
def read(tmp_path):
    def read(named=None, **columns):
        table = pd.DataFrame({"SNP": [f"rs{i}" for i in range(ROWS)], "A1": "A", "A2": "G", **columns})
        table.to_csv(tmp_path / "trait.tsv", sep="\t", index=False)
        return gf.read_sumstats(tmp_path / "trait.tsv", named)

    return read


def notes(table):
    return " ".join(table.attrs["notes"])


@pytest.mark.parametrize(
    ("columns", "n", "said"),
    [
        ({"N": 12}, np.nan, "counts of studies"),
        ({"N": 12, "N_TOTAL": 24_000}, 24_000, "counts of studies"),
        ({"N": 120, "P(R)": P, "Q": 0.5, "I": 0}, np.nan, "counts studies"),
        ({"N": 120}, 120, "If that column counts studies"),
        ({"weight": WEIGHTS}, np.nan, "or weights"),
        ({"weight": 100 * WEIGHTS, "N_CASE": 4000, "N_CTRL": 5000}, 9000, "prior weights"),
        ({"weight": 9000}, 9000, "as METAL has it"),
        ({"N": 9000, "N_EFF": 4000}, 4000, "n_eff and n could each be n"),
        ({"N": 9000, "N_EFF": "NA"}, 9000, "it is empty"),
        ({"Nca": 1000, "Nco": 8000, "Neff_half": 1750}, 3500, ""),
        ({"NEFFDIV2": "1,750.5"}, 3501, ""),
        ({"N_individuals": 9000}, np.nan, 'columns={"n": "n_individuals"}'),
    ],
)
def test_what_is_taken_for_a_sample_size(read, columns, n, said):
    table = read(Z=Z, **columns)
    assert table.n[0] == pytest.approx(n, nan_ok=True) and said in notes(table)


def test_a_small_study_keeps_its_size_and_a_named_column_is_trusted(read):
    assert read(T=Z, P=2 * stats.t.sf(np.abs(Z), 28), N=30).n[0] == 30
    assert read({"n": "N"}, Z=Z, N=30).attrs["notes"] == []
    assert read({"n": "none"}, Z=Z, N=9000).n.isna().all()


def test_a_column_of_weights_is_not_also_the_sample_size(sumstats, store):
    analysis = gf.run(sumstats.assign(weight=100.0 + sumstats.index), store, weights="weight", progress=False)
    assert analysis.result.settings["n"] is None and len(analysis.selected) == 2


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({"Direction": np.sign(Z), "Stat": Z**2}, "read as χ²"),
        ({"BETA": Z * SE, "STAT": Z**2, "P": P}, "read as χ²"),
        ({"OR": np.exp(Z * SE), "STAT": np.abs(Z), "P": P}, "read as |Z|"),
        ({"BETA": Z * SE, "Z": np.abs(Z)}, "read as |Z|"),
        ({"Z": P, "BETA": Z * SE, "SE": SE}, "between 0 and 1"),
        ({"BETA": Z * SE, "LOG10P": P, "SE": SE}, "between 0 and 1"),
        ({"BETA": Z * SE, "CHISQ": Z, "P": P}, "negative"),
        ({"EFFECT": "missense", "LOG_OR": Z * SE, "SE": SE}, "text such as 'missense'"),
        ({"Z": np.roll(Z, 7), "mtag_beta": Z * SE, "mtag_se": SE, "mtag_z": Z, "mtag_pval": P}, "mtag_z"),
        ({"Z": Z, "Z_conditional": np.roll(Z, 7)}, "z and z_conditional could each be z"),
        ({"BETA": Z * SE, "SE": SE, "BETA_women": SE, "SE_women": SE}, "beta and beta_women"),
        ({"BETA": Z, "P": P, "P_GC": P**0.9}, "p and p_gc"),
        ({"Z": Z, "EA": "A", "ALT": "G"}, "ea and alt could each be effect_allele"),
    ],
)
def test_the_right_z_is_read_and_the_doubt_is_named(read, columns, said):
    table = read(**columns)
    assert np.allclose(table.z, Z, atol=1e-6) and said in notes(table)


def test_a_statistic_that_could_be_either_is_refused_until_it_is_named(read):
    with pytest.raises(ValueError, match="either χ² or"):
        read(Z=Z**2, Direction=np.sign(Z))
    assert np.allclose(read({"chisq": "Z"}, Z=Z**2, Direction=np.sign(Z)).z, Z)
    assert "looks like a χ²" in notes(read(STAT=Z**2, P=P))


def test_columns_that_agree_or_cannot_be_rivals_draw_no_note(read):
    frequency = np.linspace(0.05, 0.95, ROWS)
    same = {"RSID": [f"rs{i}" for i in range(ROWS)], "EAF": frequency, "MAF": np.minimum(frequency, 1 - frequency)}
    assert (
        read(**PLACES, GENPOS=0, BETA=Z * SE, SE=SE, P=P, P_HET=0.5, N=9000, N_STUDIES=12, **same).attrs["notes"] == []
    )


def test_places_and_names_are_checked_too(read):
    assert read(Z=Z, CHR=1, POS=np.linspace(0.1, 2.7, ROWS), BP=PLACES["BP"]).pos[0] == 1000
    assert read(Z=Z, **PLACES, RSID="APOE").id[0] == "rs0"
    assert read(Z=Z, EA=SE).effect_allele[0] == "A"


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({"BETA": (Z * 0.01).round(2), "SE": 0.01}, "too rounded"),
        ({"Z": Z.round()}, "too rounded"),
        ({"BETA": Z, "P": np.where(np.abs(Z) > 8, 1e-300, P)}, "2 p-value(s) seem to be at a floor"),
        ({"BETA": Z, "P": P.clip(1e-16)}, "floor"),
        ({"BETA": Z, "P": np.where(np.abs(Z) > 9.5, "<2.2e-16", P.clip(1e-15).astype(str))}, "floor"),
        ({"BETA": Z, "LOG10P": (-np.log10(P)).clip(max=17)}, "floor"),
    ],
)
def test_lost_precision_is_named(read, columns, said):
    assert said in notes(read(**columns))


def test_twins_and_exact_errors_are_not_lost_precision(read):
    assert notes(read(BETA=Z, P=np.where(np.abs(Z) > 8, 3.27e-20, P))) == notes(read(BETA=Z * 0.05, SE=0.05)) == ""


def test_two_traits_are_refused_by_their_column_or_by_their_clashes(panel, sumstats, store):
    other = panel.sumstats({}, np.random.default_rng(2))
    apart = pd.concat([sumstats[:200].assign(phenotype_id="A"), other[200:].assign(phenotype_id="B")])
    with pytest.raises(ValueError, match="2 traits"):
        gf.read_sumstats(apart)
    assert len(gf.read_sumstats(apart, {"trait": "none"})) == 400
    with pytest.raises(ValueError, match="one trait at a time"):
        gf.run(pd.concat([sumstats, other[100:200]]), store, progress=False)
    few = gf.run(pd.concat([sumstats, other[100:103].assign(z=5.0)]), store, progress=False)
    assert any("6 rows repeat a variant" in note for note in few.result.warnings)
