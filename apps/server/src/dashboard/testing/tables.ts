/** A solved table of `count` monomers and the given dimers, each `[first, second, distance, ΔE]`. */
export function tableOf(count, dimers) {
  const rows = count + dimers.length;
  const column = (at) =>
    Float64Array.from([...Array(count).fill(Number.NaN), ...dimers.map((dimer) => dimer[at])]);
  return {
    starts: [0, count, ...Array(7).fill(rows)],
    members: [
      Int32Array.from(Array(count).keys()),
      Int32Array.from(dimers.flatMap((dimer) => dimer.slice(0, 2))),
      ...Array(6).fill(new Int32Array()),
    ],
    distance: column(2),
    deltaEnergy: column(3),
    energy: new Float64Array(rows).fill(-1.5),
    iterations: new Uint32Array(rows).fill(7),
    state: new Uint16Array(rows).fill(1),
    kept: new Uint16Array(rows).fill(1),
  };
}

/** Fragments 1 Å apart on a line, whose pairs attract as 1/r³. */
export function chainOf(count) {
  const dimers = [];
  for (let first = 0; first < count; first++) {
    for (let second = first + 1; second < count; second++) {
      dimers.push([first, second, second - first, -0.01 / (second - first) ** 3]);
    }
  }
  return tableOf(count, dimers);
}
