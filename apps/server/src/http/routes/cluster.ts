import { clusterSchema, throughputSchema } from '@nmer/client/api';
import * as z from 'zod';
import type { Service } from '../../service.ts';
import { API, type App, byId, nothing, refusals } from '../route.ts';

export function clusterRoutes(app: App, { live, coordinator }: Service): void {
  app.get('/healthz', {
    config: { role: 'none' },
    schema: {
      summary: 'Whether the server is up',
      description: 'It stays 200 while Postgres or Redis is away, since a restart would not help.',
      security: [],
      response: { 200: z.object({ status: z.literal('ok') }) },
    },
    handler: () => ({ status: 'ok' as const }),
  });

  app.get(`${API}/workers`, {
    schema: {
      summary: 'The workers and the depth of the queue',
      response: { 200: clusterSchema, ...refusals },
    },
    handler: () => live.cluster(),
  });

  app.post(`${API}/workers/:id/drain`, {
    schema: {
      summary: 'Ask a worker to finish what it has and leave',
      params: byId,
      response: { 204: nothing, ...refusals },
    },
    handler: async ({ params }, reply) => {
      await coordinator.drain(params.id);
      return reply.status(204).send();
    },
  });

  app.get(`${API}/throughput`, {
    schema: {
      summary: 'Throughput and queue depth over time',
      response: { 200: throughputSchema, ...refusals },
    },
    handler: () => ({ samples: live.samples }),
  });
}
