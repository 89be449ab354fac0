import * as z from 'zod';
import { count, time } from './fields.ts';

/** Each role may do all that the one before may. */
export const ROLES = ['read', 'submit', 'admin'] as const;

export const identitySchema = z.strictObject({
  name: z.string().regex(/^\w[\w.@-]{0,63}$/, 'must be up to 64 letters, digits and _ . @ -'),
  role: z.enum(ROLES),
});

const tokenSchema = identitySchema.extend({ created_at: time });
export const tokenListSchema = z.object({ tokens: z.array(tokenSchema) });
export const newTokenSchema = tokenSchema.extend({ token: z.string().describe('Shown this once.') });

export const pruneSchema = z.strictObject({
  older_than_days: z.number().min(0).max(36_500).describe('Results unused for this long are deleted.'),
});

export const prunedSchema = z.object({
  results: count.describe('How many were deleted.'),
  before: time.describe('The time that was applied. Unfinished batches can make it earlier.'),
});

export type Role = (typeof ROLES)[number];
export type Identity = z.infer<typeof identitySchema>;
export type TokenList = z.infer<typeof tokenListSchema>;
export type NewToken = z.infer<typeof newTokenSchema>;
export type Pruned = z.infer<typeof prunedSchema>;
