/** Compares an output with a recorded one, which holds only some fields; `null` there means absent. */

const TOLERANCES = [
  [/^num_basis_fns$/, 0],
  [/^fragment_distance$/, 1e-6],
  [/^expanded_/, 2e-7],
  [/./, 5e-8],
];

/** Every number of a nested value by its path. An n-mer is known by its fragments, not by its place. */
function leaves(value, path = '') {
  if (value === null || typeof value !== 'object') return [[path, value]];
  if (!Array.isArray(value)) {
    return Object.entries(value).flatMap(([key, item]) =>
      key === 'fragments' ? [] : leaves(item, `${path}/${key}`),
    );
  }
  const label = (item, index) => item?.fragments?.toSorted((a, b) => a - b).join(':') ?? index;
  return [
    [`${path}#length`, value.length],
    ...value.flatMap((item, index) => leaves(item, `${path}#${label(item, index)}`)),
  ];
}

export function departures(output, recorded, tolerances = {}) {
  const found = new Map(leaves(output));
  return leaves(recorded).flatMap(([path, wanted]) => {
    const field = path.split('/').at(-1).split('#')[0];
    const limit =
      tolerances[field] ?? tolerances.all ?? TOLERANCES.find(([pattern]) => pattern.test(field))[1];
    const value = found.get(path);
    const agrees =
      typeof wanted === 'number'
        ? typeof value === 'number' && Math.abs(value - wanted) <= limit
        : value === (wanted ?? undefined);
    return agrees ? [] : [`${path} is ${value}, not ${wanted ?? 'absent'}`];
  });
}
