import { addonPath } from '../location.ts';
import { buildAddon } from './compile.ts';

await buildAddon(addonPath(), (lanes) => {
  console.error(`Compiling the kernels for this processor (${64 * lanes}-bit vectors). It is done once.`);
});
