"""Build the package from the metadata in settings.ini."""

from configparser import ConfigParser
from pathlib import Path

from setuptools import find_packages, setup

config = ConfigParser()
config.read(Path(__file__).with_name("settings.ini"), encoding="utf-8")
settings = config.defaults()

setup(
    version=settings["version"],
    description=settings["description"],
    author=settings["author"],
    license_expression=settings["license"],
    python_requires=f">={settings['min_python']}",
    install_requires=settings["requirements"].split(),
    extras_require={name: value.split() for name, value in config["extras"].items() if name not in settings},
    entry_points={"console_scripts": settings["console_scripts"].split()},
    packages=find_packages(include=[f"{settings['lib_name']}*"]),
    package_data={settings["lib_name"]: ["py.typed", "__init__.pyi", "gwas/output/*.jinja", "released/paths.tsv"]},
)
