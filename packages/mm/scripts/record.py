"""Rewrites ../src/fixtures/*.json.gz: structures built here, with the energies and forces of OpenMM's Reference
platform, in Å and kJ/mol. Run it with a Python that has conda-forge's openmm."""
import gzip
import json
import random
from pathlib import Path

import numpy
import openmm
from openmm import app, unit

FIXTURES = Path(__file__).parent.parent / "src" / "fixtures"
FIELD = app.ForceField("amber14/protein.ff14SB.xml", "amber14/tip3p.xml")
REFERENCE = openmm.Platform.getPlatformByName("Reference")
TERMS = {"HarmonicBondForce": "bonds", "HarmonicAngleForce": "angles", "PeriodicTorsionForce": "torsions"}
CUTOFF_NM = 0.9


def chain(names):
    """Joins templates into a chain, with a disulfide if two are CYX. Its atoms start along a loose helix."""
    topology = app.Topology()
    own = topology.addChain()
    positions, last, sulfurs = [], None, []
    for index, name in enumerate(names):
        template = FIELD._templates[name]
        residue = topology.addResidue(name, own)
        atoms = {atom.name: topology.addAtom(atom.name, atom.element, residue) for atom in template.atoms}
        for first, second in template.bonds:
            topology.addBond(atoms[template.atoms[first].name], atoms[template.atoms[second].name])
        if last:
            topology.addBond(last, atoms["N"])
        last = atoms.get("C")
        sulfurs += [atoms["SG"]] if name == "CYX" else []
        centre = numpy.array([numpy.cos(index / 2), numpy.sin(index / 2), index / 12])
        positions += [openmm.Vec3(*(centre + [random.gauss(0, 0.1) for _ in range(3)])) for _ in atoms]
    if sulfurs:
        topology.addBond(*sulfurs)
    system = FIELD.createSystem(topology)
    for index, force in reversed(list(enumerate(system.getForces()))):
        if isinstance(force, openmm.NonbondedForce):
            system.removeForce(index)
    return app.Modeller(topology, minimised(system, positions * unit.nanometer))


def minimised(system, positions):
    context = openmm.Context(system, openmm.VerletIntegrator(0.001), REFERENCE)
    context.setPositions(positions)
    openmm.LocalEnergyMinimizer.minimize(context, 10, 400)
    return context.getState(positions=True).getPositions()


def relaxed(model):
    return app.Modeller(model.topology, minimised(FIELD.createSystem(model.topology), model.positions))


def solvated(model, box, **options):
    model.addSolvent(FIELD, boxSize=openmm.Vec3(*box), **options)
    return model


def measure(topology, positions, **options):
    system = FIELD.createSystem(topology, rigidWater=False, removeCMMotion=False, **options)
    for group, force in enumerate(system.getForces()):
        force.setForceGroup(group)

    def state(groups=-1):
        context = openmm.Context(system, openmm.VerletIntegrator(0.001), REFERENCE)
        context.setPositions(positions / 10)
        found = context.getState(energy=True, forces=True, groups=groups)
        return found.getPotentialEnergy()._value, found.getForces(asNumpy=True)._value / 10

    gradient = [float(f"{-value:.10g}") for value in state()[1].flat]
    terms = {TERMS.get(force.getName(), "coulomb"): state({group})[0] for group, force in enumerate(system.getForces())}
    group, pairs = next((group, force) for group, force in enumerate(system.getForces()) if force.getName() not in TERMS)
    for index in range(pairs.getNumParticles()):
        pairs.setParticleParameters(index, 0, *pairs.getParticleParameters(index)[1:])
    for index in range(pairs.getNumExceptions()):
        first, second, _, sigma, epsilon = pairs.getExceptionParameters(index)
        pairs.setExceptionParameters(index, first, second, 0, sigma, epsilon)
    terms["lennardJones"] = state({group})[0]
    terms["coulomb"] -= terms["lennardJones"]
    return {"terms": terms, "gradient": gradient}


def record(name, model):
    topology = model.topology
    exact = numpy.array(model.positions.value_in_unit(unit.angstrom))
    positions = numpy.round(exact + [[random.gauss(0, 0.015) for _ in range(3)] for _ in exact], 3)
    fixture = {
        "atomicNumbers": [atom.element.atomic_number for atom in topology.atoms()],
        "bonds": [[first.index, second.index] for first, second in topology.bonds()],
        "residues": [{"name": own.name, "atoms": [atom.index for atom in own.atoms()]} for own in topology.residues()],
        "positions": list(positions.flat),
        "open": measure(topology, positions),
    }
    if topology.getUnitCellDimensions():
        fixture["box"] = list(topology.getUnitCellDimensions().value_in_unit(unit.angstrom))
        fixture["cutoff"] = 10 * CUTOFF_NM
        fixture["periodic"] = measure(
            topology, positions, nonbondedMethod=app.PME, nonbondedCutoff=CUTOFF_NM, ewaldErrorTolerance=1e-7
        )
    text = json.dumps(fixture, separators=(",", ":"))
    (FIXTURES / f"{name}.json.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    random.seed(1)
    record("water", solvated(app.Modeller(app.Topology(), []), (1.9, 2.0, 2.1)))
    peptide = relaxed(chain("ACE ALA LYS SER NME".split()))
    record("peptide", solvated(peptide, (2.4, 2.2, 2.3), neutralize=False, ionicStrength=0.3 * unit.molar))
    sequence = """NMET ALA ARG ASN ASP CYX GLN GLU GLY HID HIE HIP ILE LEU LYS PHE PRO CYX SER THR TRP TYR VAL
        CYS ASH GLH LYN CYM ARG TRP ASN PHE GLY CLEU"""
    record("protein", relaxed(chain(sequence.split())))
