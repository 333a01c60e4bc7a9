"""Fetching the paper's data from a server of our own, and comparing a result with its table."""

import shutil
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import numpy as np
import pandas as pd
import pooch
import pytest

import ghostfwer_nb as gf
from ghostfwer_nb.studies.evidence import alzheimers_data as download
from ghostfwer_nb.studies.evidence import alzheimers_table as table


def write_lookalike(folder):
    """Files in the authors' layout with all 42 groups, whose effects fall in the paper's order, and a null group."""
    groups = [*table._PUBLISHED_GROUPS, *((f"{chrom}:5", 1, 5, 5, "") for chrom in range(1, 23))]
    rows = []
    for rank, (name, size, first, last, _) in enumerate(groups):
        chrom, lead = map(int, name.split(":"))
        positions = {first, lead, last}
        positions |= set(range(first + 1, first + 1 + size - len(positions)))
        z = (400 - 9 * rank) * (rank < 42) * np.sqrt((0.2 + 0.8 * size) / size)
        rows += [(chrom, pos, chrom, pos, "A", 0.3, z, z, rank) for pos in sorted(positions)]
    columns = ["hg38.chr", "hg38.pos", "hg19.chr", "hg19.pos", "alt", "AF", "study", "Z", "group"]
    variants = pd.DataFrame(rows, columns=columns)
    folder.mkdir()
    variants.drop(columns="group").to_csv(folder / "AD_Zscores_candidate.csv", index=False)
    (folder / "Candidate_variants_info_other.csv").write_text("chr,pos,HH_ref\n1,5,GENE\n2,5,NA\n")
    for chrom, part in variants.groupby("hg38.chr"):
        sigma = 0.8 * np.equal.outer(*[part.group.to_numpy()] * 2) + 0.2 * np.eye(len(part))
        pd.DataFrame(sigma, np.arange(1, len(part) + 1)).to_csv(folder / f"Cor_{chrom}.csv", index_label="you_index")
    return folder


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A server on this machine, with its `folder`, the paths that were `asked` for, and the user's `cache`."""
    folder = write_lookalike(tmp_path / "served")

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            httpd.asked.append(self.path)

        def log_error(self, *_):
            pass

        def copyfile(self, source, output):
            output.write(source.read()[: 10 if self.path == httpd.dropped else None])

    httpd = HTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder))
    httpd.folder, httpd.asked, httpd.dropped, httpd.cache = folder, [], None, tmp_path / "cache"
    monkeypatch.setattr(download, "_GIT_IDS", {name: download.git_id(folder / name) for name in download._GIT_IDS})
    monkeypatch.setattr(pooch, "os_cache", lambda name: httpd.cache)
    monkeypatch.setenv("GHOSTFWER_ALZHEIMERS_URL", f"http://127.0.0.1:{httpd.server_port}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("GHOSTFWER_DATA", raising=False)
    threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
    yield httpd
    httpd.shutdown()
    httpd.server_close()


def test_whole_files_are_fetched_once_and_a_damaged_one_again(server, capsys):
    assert len(gf.load_alzheimers().sigma) == 22 and len(server.asked) == 24
    assert "belong to Yu, Gu, Chen and He" in capsys.readouterr().err
    assert gf.load_alzheimers().variants.gene[["1:5", "2:5"]].tolist() == ["GENE", ""]
    assert len(server.asked) == 24 and capsys.readouterr().err == ""
    next(server.cache.glob("*/Cor_7.csv")).write_text("damaged")
    assert len(gf.load_alzheimers().sigma) == 22 and server.asked[24:] == ["/Cor_7.csv"]


@pytest.mark.parametrize("fault", ["cut short", "connection dropped", "absent"])
def test_a_bad_file_is_named_and_not_kept(server, fault):
    file = server.folder / "Cor_3.csv"
    whole = file.read_bytes()
    if fault == "cut short":
        file.write_bytes(whole[:-5])
    elif fault == "absent":
        file.unlink()
    else:
        server.dropped = "/Cor_3.csv"
    with pytest.raises(ValueError, match="Cor_3.csv could not be fetched.*Try again"):
        gf.load_alzheimers()
    assert {path.name for path in server.cache.glob("*/*")} == set(list(download._GIT_IDS)[:4])

    file.write_bytes(whole)
    server.dropped = None
    assert len(gf.load_alzheimers().sigma) == 22 and server.asked.count("/Cor_2.csv") == 1


def test_without_a_server_the_command_says_whose_the_data_are_and_what_to_do(server, capsys):
    server.shutdown()
    server.server_close()
    with pytest.raises(SystemExit, match="2"):
        table.print_paper_table()
    message = capsys.readouterr().err
    assert message.startswith("These data belong") and "Section 5" in message and "GHOSTFWER_DATA" in message


@pytest.mark.filterwarnings("ignore::ghostfwer_nb.GhostWarning")
def test_the_command_compares_whatever_chromosomes_it_has(server, tmp_path, monkeypatch, capsys):
    table.print_paper_table()
    printed = capsys.readouterr().out
    assert "22 of 22 chromosomes, and 42 of" in printed and "False" not in printed and "paper's: 1.00" in printed
    shutil.copytree(server.folder, tmp_path / "alzheimers", ignore=shutil.ignore_patterns("Cor_6.csv"))
    monkeypatch.setenv("GHOSTFWER_DATA", str(tmp_path))
    table.print_paper_table()
    assert "21 of 22 chromosomes, and 31 of" in capsys.readouterr().out


def test_the_ids_are_those_of_the_real_files(data):
    files = list((data / "alzheimers").glob("*.csv"))
    assert files and all(download.git_id(file) == download._GIT_IDS[file.name] for file in files)
