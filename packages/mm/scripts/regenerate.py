"""Rewrites ../force-fields/*.xml.gz from OpenMM's data. Run it with a Python that has conda-forge's openmm."""
import gzip
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import openmm.app

SOURCE = Path(openmm.app.__file__).parent / "data" / "amber14"
TARGET = Path(__file__).parent.parent / "force-fields"

for name in ["protein.ff14SB.xml", "tip3p.xml"]:
    text = ElementTree.canonicalize(from_file=SOURCE / name, strip_text=True)
    (TARGET / f"{name}.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
