import type { Molecule } from '@nmer/client/views';
import { lazy, type ReactElement, Suspense, useMemo } from 'react';
import { byFragment, type Colour } from './colours.ts';
import type { ViewerProps } from './viewer.tsx';

const Viewer = lazy(async () => ({ default: (await import('./viewer.tsx')).Viewer }));

interface Props extends Omit<ViewerProps, 'molecule' | 'colours'> {
  /** Absent if it is too large to send. */
  readonly molecule?: Molecule;
  /** By fragment, unless given. */
  readonly colours?: readonly Colour[];
}

/** Loads the viewer when a page first needs it. */
export function MoleculeView({ molecule, colours, ...rest }: Props): ReactElement {
  const shown = useMemo(() => colours ?? (molecule ? byFragment(molecule) : []), [colours, molecule]);
  if (!molecule) return <p className="viewer blank">This system has too many atoms to draw.</p>;
  return (
    <Suspense fallback={<div className="viewer" />}>
      <Viewer molecule={molecule} colours={shown} {...rest} />
    </Suspense>
  );
}
