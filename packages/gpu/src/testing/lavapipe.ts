import { lavapipe } from '../../../../scripts/programs.mjs';

/** The software device, whatever else the machine has. */
export const LAVAPIPE = { name: 'llvmpipe', software: true, environment: lavapipe() };
