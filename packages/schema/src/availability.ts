import { inWords, type Path } from './faults.ts';
import type { Driver, Keywords, Topology } from './input.ts';

export const AVAILABLE_DRIVERS: readonly Driver[] = [
  'Energy',
  'Gradient',
  'Optimization',
  'Hessian',
  'Dynamics',
];

interface Request {
  readonly driver?: Driver;
  readonly keywords: Keywords;
  readonly topologies: readonly Topology[];
}

interface Unavailable {
  /** Dotted, from the top of the input. */
  readonly field: string;
  readonly feature: string;
  isAsked(request: Request): unknown;
}

function hasClassicalRegion({ keywords: { regions }, topologies }: Request): boolean {
  if (regions?.mm_fragments?.length || regions?.ml_fragments) return true;
  const quantum = regions?.qm_fragments && new Set(regions.qm_fragments);
  return (
    quantum !== undefined && topologies.some(({ fragments }) => fragments.some((_, id) => !quantum.has(id)))
  );
}

/** The keywords that are read and checked, but that this release cannot honour. */
export const UNAVAILABLE_KEYWORDS: readonly Unavailable[] = [
  { field: 'keywords.regions', feature: 'a classical or machine-learnt region', isAsked: hasClassicalRegion },
  {
    field: 'topologies.waters',
    feature: 'classical water',
    isAsked: ({ topologies }) => topologies.some(({ waters }) => waters),
  },
];

/** Reports all that an input asks for and this release does not compute. */
export function reportUnavailable(request: Request, report: (path: Path, message: string) => void): void {
  const { driver } = request;
  const absent = 'is not available in this release of nmer.';
  if (driver && !AVAILABLE_DRIVERS.includes(driver)) {
    report(['driver'], `the ${driver} driver ${absent} Use ${inWords(AVAILABLE_DRIVERS, 'or')}.`);
  }
  for (const { field, feature, isAsked } of UNAVAILABLE_KEYWORDS) {
    if (isAsked(request)) report(field.split('.'), `${feature} ${absent} Remove this field.`);
  }
}
