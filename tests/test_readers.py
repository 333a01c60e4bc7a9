"""Summary statistics in each format, and as people save them. Every file here is made up."""

import bz2
import gzip
import lzma
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import special

import ghostfwer_nb as gf

pytestmark = pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")

# One variant, rs7 at 3:1500, whose allele T has Z = -2 against C in 900 people.
FORMATS = {
    "GWAS-SSF": "chromosome base_pair_location effect_allele other_allele beta standard_error rsid n"
    "|3 1500 T C -.2 .1 rs7 900",
    "harmonised": "hm_rsid hm_chrom hm_pos hm_other_allele hm_effect_allele hm_beta effect_allele beta standard_error"
    "|rs7 3 1500 C T -.2 C .2 .1",
    "FinnGen": "#chrom pos ref alt rsids mlogp beta sebeta|3 1500 C T rs7 1.3 -.2 .1",
    "PLINK assoc": "CHR SNP BP A1 F_A F_U A2 CHISQ P OR|3 rs7 1500 T .1 .2 C 4 .05 .8",
    "PLINK logistic": "CHR SNP BP A1 TEST NMISS OR STAT P|3 rs7 1500 T ADD 900 .8 -2 .05|3 rs7 1500 T COV1 900 2 9 0",
    "PLINK 2": "#CHROM POS ID REF ALT A1 TEST OBS_CT OR LOG(OR)_SE Z_STAT|3 1500 rs7 T C T ADD 900 .8 .1 -2",
    "REGENIE": "CHROM GENPOS ID ALLELE0 ALLELE1 N TEST BETA SE CHISQ|3 1500 rs7 C T 900 ADD -.2 .1 4.1",
    "SAIGE": "CHR POS MarkerID Allele1 Allele2 AF_Allele2 BETA SE Tstat N_case N_ctrl"
    "|3 1500 rs7 C T .1 -.2 .1 -20 100 800",
    "BOLT-LMM": "SNP CHR BP GENPOS ALLELE1 ALLELE0 BETA SE|rs7 3 1500 .4 T C -.2 .1",
    "METAL": "MarkerName Allele1 Allele2 Weight Zscore Direction|rs7 t c 900 -2 +-",
    "daner": "CHR SNP BP A1 A2 FRQ_A_300 FRQ_U_600 OR SE|3 rs7 1500 T C .1 .1 .818731 .1",
    "VCF": "##fileformat=VCFv4.2|#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT s"
    "|3 1500 rs7 C T . . . SS:SE:ES 900:.1:-.2",
    "MungeSumstats": "SNP CHR BP A1 A2 BETA SE LP|rs7 3 1500 C T -.2 .1 1.3",
    "fastGWA": "CHR SNP POS A1 A2 N AF1 BETA SE P|3 rs7 1500 T C 900 .1 -.2 .1 .05",
    "COJO": "SNP A1 A2 freq b se p N|rs7 T C .1 -.2 .1 .05 900",
    "Neale": "variant minor_allele minor_AF n_complete_samples beta se tstat|3:1500:C:T C .1 900 -.2 .1 -2",
    "fastGWA-GLMM": "CHR SNP POS A1 A2 N T SE_T BETA SE P|3 rs7 1500 T C 900 -20 10 -.2 .1 .0455",
    "GEMMA": "chr rs ps n_miss allele1 allele0 af beta se p_wald|3 rs7 1500 0 T C .1 -.2 .1 .0455",
    "SNPTEST": "rsid chromosome position alleleA alleleB frequentist_add_beta_1 frequentist_add_se_1"
    "|rs7 3 1500 C T -.2 .1",
    "deCODE": "Chrom Pos rsids effectAllele otherAllele Beta Pval SE N|chr3 1500 rs7 T C -.2 .0455 .1 900",
    "bigsnpr": "chr pos rsid a0 a1 beta beta_se n_eff|3 1500 rs7 C T -.2 .1 900",
    "Pan-UKB": "chr pos ref alt beta_meta se_meta beta_EUR se_EUR|3 1500 C T -.2 .1 -.3 .1",
    "REGENIE, conditional": "CHROM GENPOS ID ALLELE0 ALLELE1 N TEST BETA SE|3 1500 rs7 C T 900 ADD-CONDTL -.2 .1",
    "VCF 1.2": "##fileformat=VCFv4.2|#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT s"
    "|3 1500 . C T . . RSID=rs7 NS:SE:ES 900:.1:-.2",
    "Neale with rsid": "variant rsid minor_allele n_complete_samples beta se|3:1500:C:T rs7 C 900 -.2 .1",
    "p and beta": "rsid ea nea beta p|rs7 T C -1 .04550026",
    "p and direction": "rsid ea nea direction p|rs7 T C - .04550026",
    "-log10 p": "rsid ea nea or log10p|rs7 T C .5 1.341986",
    "signed p": "rsid ea nea signed_p|rs7 T C -.04550026",
    "signed -log10 p": "rsid ea nea signed_log10p|rs7 T C -1.341986",
}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return gf.read_sumstats(tmp_path / "file", **options)

    return read


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("delimiter", ["\t", "   "])
def test_formats(read, name, delimiter):
    table = read(FORMATS[name].replace(" ", delimiter).replace("|", "\n") + "\n")
    assert list(table)[:7] == ["id", "chrom", "pos", "effect_allele", "other_allele", "z", "n"] and len(table) == 1
    assert set(list(table)[7:]) <= {"frequency", "info", "se"}
    row, text = table.iloc[0], FORMATS[name]
    assert row.z == pytest.approx(-2, abs=1e-4) and row.effect_allele == "T"
    assert pd.isna(row.other_allele) if name == "PLINK logistic" else row.other_allele == "C"
    assert (row.chrom, row.pos) == ("3", 1500) if "1500" in text else pd.isna(row.pos)
    assert row.n == 900 if "900" in text or name in ("SAIGE", "daner") else np.isnan(row.n)


CLEAN = "CHR\tPOS\tSNP\tA1\tA2\tBETA\tSE\n" + "".join(
    f"{'X' if i % 2 else 7}\t{1000 * i + 1001}\trs{i}\tA\tG\t{(i - 20) / 8:.3f}\t0.125\n" for i in range(40)
)
HEAD, BODY = CLEAN.split("\n", 1)
SAVED = {
    "BOM": CLEAN.encode("utf-8-sig"),
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "code page": ("Résultats\n" + CLEAN).encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN[:-1],
    "commas": CLEAN.replace("\t", ", "),
    "semicolons": "sep=;\n" + CLEAN.replace("\t", ";").replace(".", ","),
    "quoted decimal commas": "".join(
        '"' + line.replace(".", ",").replace("\t", '","') + '"\n' for line in CLEAN.splitlines()
    ),
    "title": "Height: beta and se by chr\n# made on Monday\n\n" + CLEAN,
    "comments": HEAD + "\n# first\n" + BODY + "# last\n",
    "case": CLEAN.replace(HEAD, HEAD.lower()).replace("A\tG", "a\tg").replace("X", "x"),
    "chr and 23": CLEAN.replace("\nX", "\n23").replace("\n7", "\nchr7"),
    "blank rows": CLEAN.replace("\nX", "\n\n\t\t\t\t\t\t\nX") + "\n \n",
    "repeated header": CLEAN.replace("\nX", f"\n{HEAD}\nX"),
    "row names": HEAD + "\n" + "".join(f"{i}\t{line}\n" for i, line in enumerate(BODY.splitlines())),
    "trailing delimiter": HEAD + "\n" + BODY.replace("\n", "\t\n"),
    "mixed blanks": HEAD + "\n" + BODY.replace("A\tG", "A G"),
    "thousands": CLEAN.replace("001\t", ",001\t"),
    "minus sign": CLEAN.replace("-", "\u2212"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zstd": pa.compress(CLEAN.encode(), "zstd", asbytes=True),
}


@pytest.mark.parametrize("name", SAVED)
def test_saved_forms_read_like_the_clean_file(read, name):
    clean = read(CLEAN)
    assert clean.z.tolist() == list(range(-20, 20)) and clean.pos[39] == 40_001
    pd.testing.assert_frame_equal(read(SAVED[name]), clean)


@pytest.mark.parametrize("name", ["CRLF", "utf-16", "gzip", "blank rows", "repeated header", "no final newline"])
def test_pieces_may_end_anywhere(read, monkeypatch, name):
    clean = read(CLEAN)
    monkeypatch.setattr("ghostfwer_nb.gwas.reading.streams._PIECE", 151)
    pd.testing.assert_frame_equal(read(SAVED[name]), clean)


@pytest.mark.parametrize("missing", ["", "NA", "#NA", "nan", "N/A", "#N/A", ".", "-", "NULL", "None"])
def test_missing_values_are_dropped_and_counted(read, missing):
    with pytest.warns(gf.GhostWarning, match=r"1 \(no Z-score\)"):
        assert len(read(CLEAN.replace("-2.500", missing))) == 39


def test_other_containers(read, tmp_path):
    clean = read(CLEAN)
    frame = pd.read_csv(tmp_path / "file", sep="\t")
    frame.to_parquet(tmp_path / "table")
    with zipfile.ZipFile(tmp_path / "one.zip", "w") as archive:
        archive.writestr("inner.tsv", CLEAN)
    for source in (frame, frame.set_index("SNP"), tmp_path / "table", tmp_path / "one.zip"):
        pd.testing.assert_frame_equal(gf.read_sumstats(source), clean)
    renamed = CLEAN.replace("BETA", "My effect").replace("SNP", "Name")
    pd.testing.assert_frame_equal(read(renamed, columns={"beta": "My effect", "id": "Name"}), clean)
    with pytest.raises(ValueError, match="truncated"):
        read((tmp_path / "table").read_bytes()[:-20])


def test_p_values_below_the_smallest_float(read):
    z = read("SNP A1 BETA P\nrs1 A -1 2.5E-1000\nrs2 A 1 1e-320\n").z
    assert np.allclose(special.log_ndtr(-z.abs()) + np.log(2), [np.log(2.5) - 1000 * np.log(10), -320 * np.log(10)])
    assert z[0] < 0 < z[1]


@pytest.mark.parametrize("name", ["gzip", "bzip2", "xz", "zstd"])
def test_a_cut_compressed_file_is_an_error(read, name):
    for length in (len(SAVED[name]) // 2, len(SAVED[name]) - 1):
        with pytest.raises(ValueError, match="truncated"):
            read(SAVED[name][:length])


def test_a_cut_anywhere_within_a_row_is_an_error(read):
    for length in range(CLEAN.rindex("\n", 0, -1) + 2, len(CLEAN) - 1):
        with pytest.raises(ValueError, match="truncated"):
            read(CLEAN[:length])


def test_bgzip_cut_between_blocks_is_an_error(read):
    member = SAVED["gzip"]
    block = (
        b"\x1f\x8b\x08\x04" + member[4:10] + b"\x06\0BC\x02\0" + (len(member) + 7).to_bytes(2, "little") + member[10:]
    )
    assert gzip.decompress(block) == CLEAN.encode()
    with pytest.raises(ValueError, match="end marker"):
        read(block)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no header"),
        (BODY, "no header"),
        (HEAD + "\n", "no usable row"),
        (bytes(range(256)), "not a text file"),
        (CLEAN.replace("-2.500", "high"), "'high'"),
        (CLEAN.replace("rs5\t", ""), "6 fields"),
        (CLEAN.replace("SE", "BETA"), "No Z-score"),
        ("SNP Z z\nrs1 1 2\n", "two columns"),
        ("SNP A1 BETA P\nrs1 A 1 7.3\n", "log10p"),
        ("SNP A1 OR SE\nrs1 A -0.2 0.1\n", "negative"),
        pytest.param("x" * 5_000_000, "line of over", id="long line"),
    ],
)
def test_bad_files_name_their_cause(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("name", "effect", "z"),
    [
        ("bolt_lmm.stats", "ALLELE1", "BETA / SE"),
        ("finngen_r9.tsv", "alt", "beta / sebeta"),
        ("ghostknockoffgwas_zfile.txt", "ALT", "Z"),
        ("gwas_catalog_old_hm.h.tsv", "hm_effect_allele", "hm_beta / standard_error"),
        ("gwas_ssf_harmonised.h.tsv", "effect_allele", "beta / standard_error"),
        ("igap_style.txt", "Effect_allele", "Beta / SE"),
        ("ldsc.sumstats", "A1", "Z"),
        ("ldsc_merged.sumstats", "A1", "Z"),
        ("metal_stderr.tbl", "Allele1", "Effect / StdErr"),
        ("mungesumstats_ad.tsv", "A2", "BETA / SE"),
        ("pgc.daner", "A1", "log(OR) / SE"),
        ("plink19_mice.assoc", "A1", "sqrt(CHISQ) * (1 * (OR > 1) - 1 * (OR < 1))"),
        ("plink19_mice.assoc.linear", "A1", "STAT"),
        ("plink19_mice.qassoc", None, "T"),
        ("plink2_mice.glm.linear", "A1", "T_STAT"),
        ("regenie_firth.regenie", "ALLELE1", "BETA / SE"),
        ("saige_v1.txt", "Allele2", "BETA / SE"),
    ],
)
def test_real_files(data, name, effect, z):
    path = data / "formats" / name
    raw = pd.read_csv(path, sep="\t" if "\t" in path.read_text() else r"\s+")
    raw = (raw[raw.TEST == "ADD"] if "TEST" in raw else raw).assign(z=lambda frame: frame.eval(z)).dropna(subset="z")
    table = gf.read_sumstats(path)
    assert np.allclose(table.z, raw.z)
    assert table.effect_allele.dropna().tolist() == (raw[effect].astype(str).str.upper().tolist() if effect else [])


def test_real_vcf(data):
    path = data / "formats" / "gwas_vcf_bmi.vcf"
    rows = [line.split("\t") for line in path.read_text().splitlines() if line[0] != "#"]
    values = [dict(zip(row[8].split(":"), row[9].split(":"), strict=True)) for row in rows]
    table = gf.read_sumstats(path)
    assert np.allclose(table[["z", "n"]], [[float(v["ES"]) / float(v["SE"]), float(v["SS"])] for v in values])
