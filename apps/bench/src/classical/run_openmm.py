"""Equilibrates a cube of TIP3P water briefly, and prints it with the CPU seconds of a step on one thread."""
import json
import sys
import time

import openmm
from openmm import app, unit

length_nm, steps = float(sys.argv[1]) / 10, int(sys.argv[2])
field = app.ForceField("amber14/tip3p.xml")
model = app.Modeller(app.Topology(), [])
model.addSolvent(field, boxSize=openmm.Vec3(length_nm, length_nm, length_nm))
system = field.createSystem(model.topology, nonbondedMethod=app.PME, nonbondedCutoff=1.0)
integrator = openmm.LangevinMiddleIntegrator(290, 50, 0.002)
context = openmm.Context(system, integrator, openmm.Platform.getPlatformByName("CPU"), {"Threads": "1"})
context.setPositions(model.positions)
integrator.step(steps)
integrator.setFriction(1)
started = time.process_time()
integrator.step(steps)
seconds = (time.process_time() - started) / steps
positions = context.getState(positions=True).getPositions(asNumpy=True).value_in_unit(unit.angstrom)
print(json.dumps({"seconds": seconds, "geometry": list(positions.flat)}))
