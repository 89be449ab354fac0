/** Inputs are stored in parts, so that none, however large, holds up the database. */
import type { Prisma } from './database.ts';

export async function writeInputPart(
  prisma: Prisma,
  batchId: string,
  part: number,
  bytes: Uint8Array,
): Promise<void> {
  await prisma.$executeRaw`INSERT INTO input_parts (batch_id, part, bytes)
    VALUES (${batchId}, ${part}, decode(${Buffer.from(bytes).toString('base64')}, 'base64'))
    ON CONFLICT DO NOTHING`;
}

/** Undefined past the last part. */
export async function readInputPart(
  prisma: Prisma,
  batchId: string,
  part: number,
): Promise<Uint8Array | undefined> {
  const [row] = await prisma.$queryRaw<{ text: string }[]>`
    SELECT encode(bytes, 'base64') AS text FROM input_parts WHERE batch_id = ${batchId} AND part = ${part}`;
  return row && Buffer.from(row.text, 'base64');
}

/** Removes what interrupted submissions left. No submission may be under way. */
export async function sweepInputParts(prisma: Prisma): Promise<void> {
  await prisma.$executeRaw`DELETE FROM input_parts WHERE batch_id NOT IN (SELECT id FROM batches)`;
}
