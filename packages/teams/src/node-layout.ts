import { findDevices } from '@nmer/gpu/discovery';
import { allocation } from './allocation.ts';
import { type Layout, layOut, type Request, wantsGpus } from './placement.ts';

/** The layout on this machine. It rejects with `LayoutRefused`. */
export async function layOutNode(request: Request): Promise<Layout> {
  const hardwareOnly = request.backend === 'auto';
  const survey = wantsGpus(request) ? await findDevices({ hardwareOnly }) : { devices: [], notes: [] };
  return layOut(request, survey, allocation().cores);
}
