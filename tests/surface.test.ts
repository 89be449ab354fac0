import { expect, test } from 'vitest';
import { scratch } from './testing/nmer.ts';
import { serve } from './testing/server.ts';
import { presentSurface, promisedSurface } from './testing/surface.ts';

test('every command, flag, route, export and keyword that was ever released is still there', async () => {
  const promised = promisedSurface();
  expect(promised).toEqual(
    expect.arrayContaining(['nmer run --teams', 'POST /api/v1/batches', 'export plan']),
  );
  const present = new Set(await presentSurface(await serve(scratch(), ['--teams', '1'])));
  expect(promised.filter((line) => !present.has(line))).toEqual([]);
});
