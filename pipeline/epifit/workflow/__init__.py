"""The Snakemake workflow, and the jobs that it runs."""

from pathlib import Path

SNAKEFILE = str(Path(__file__).parent / "Snakefile")
PROFILES = Path(__file__).parent / "profiles"
