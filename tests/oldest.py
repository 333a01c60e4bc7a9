"""Run the main job with every direct dependency at its lower bound, and trade stores with the newest versions.

The argument is an empty virtual environment.
"""

import configparser
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import ghostfwer_nb as gf

ROOT = Path(__file__).parent.parent


def call(*command):
    subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)


def install_oldest(programs):
    settings = configparser.ConfigParser()
    settings.read(ROOT / "settings.ini")
    pinned = settings["DEFAULT"]["requirements"].replace(">=", "==").split()
    call(programs / "python", "-m", "pip", "install", "--quiet", "--no-compile", *pinned, "--editable", ROOT)


def run_on_the_others_store(environments, folder):
    """The run.json of the height example in each environment."""
    sumstats, panel = gf.example_files()
    options = ("--workers", 1, "--quiet")
    records = []
    for number, (writer, reader) in enumerate([environments, environments[::-1]]):
        store, out = folder / f"store{number}", folder / f"out{number}"
        call(writer / "ghostfwer", "prepare", "--ref", panel, "--out", store, *options)
        call(reader / "ghostfwer", "run", sumstats, "--ref", store, "--out", out, "--method", "calibrated", *options)
        records.append(json.loads((out / "run.json").read_text()))
    return records


if __name__ == "__main__":
    oldest = Path(sys.argv[1]).absolute() / "bin"
    install_oldest(oldest)
    with tempfile.TemporaryDirectory() as name:
        old, new = run_on_the_others_store([Path(sys.executable).parent, oldest], Path(name))
    assert old["versions"]["pandas"].startswith("2.2."), old["versions"]
    assert old["selected"] == new["selected"] != [] and old["fates"] == new["fates"]
    print(f"The same {len(old['selected'])} loci with {old['versions']} and with {new['versions']}")
