/** What the routes have in common. */
import { line, problemSchema } from '@nmer/client/api';
import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import * as z from 'zod';

export type App = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

export const API = '/api/v1';
export const BATCH = `${API}/batches/:id`;

export const byId = z.object({ id: line(64) });
export const nothing = z.undefined().describe('Done.');
export const refusals = { '4xx': problemSchema };

/** For an answer that is sent as a stream or as ready-made text: the schema only documents it. */
export function unchecked(type: string, schema: z.ZodType): z.ZodAny {
  return { content: { [type]: { schema } } } as unknown as z.ZodAny;
}
