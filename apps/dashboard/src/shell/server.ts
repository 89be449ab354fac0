/** Talking to the server. Pages ask again at intervals, so they find a restarted server by themselves. */
import { Client, type Identity, ServerError } from '@nmer/client';
import { type Request, send } from '@nmer/client/connection';
import {
  QueryCache,
  QueryClient,
  type UseMutationResult,
  type UseQueryResult,
  useMutation,
  useQuery,
} from '@tanstack/react-query';
import { recall, remember } from './stored.ts';

export const POLL_MILLISECONDS = 1000;

export function client(token = recall('token') ?? ''): Client {
  return new Client({ server: location.origin, token });
}

/** One of the routes that serve the dashboard alone. */
export async function ask<Answer>(
  method: string,
  path: readonly string[],
  request?: Request,
): Promise<Answer> {
  const connection = { server: location.origin, token: recall('token') ?? '' };
  return (await send(connection, method, ['dashboard', ...path], request)).json();
}

/** Whether no server answered, or only a proxy in front of it. */
export function isAway(error: unknown): boolean {
  return error instanceof ServerError && [0, 502, 503, 504].includes(error.status);
}

export const queries = new QueryClient({
  queryCache: new QueryCache({
    onError(error): void {
      if (error instanceof ServerError && error.status === 401) remember('token', null);
    },
  }),
  defaultOptions: {
    // A server on this machine answers even when the browser thinks itself offline.
    queries: {
      networkMode: 'always',
      retry: (_, error): boolean => isAway(error),
      retryDelay: POLL_MILLISECONDS,
    },
    mutations: { networkMode: 'always' },
  },
});

/** Asked for all the time: it tells whether the server is there, and whether the token still holds. */
export function useIdentity(): UseQueryResult<Identity> {
  return useQuery({
    queryKey: ['identity'],
    queryFn: () => client().identity(),
    refetchInterval: 2 * POLL_MILLISECONDS,
  });
}

/** Runs a change, and then has everything on the page asked for again. */
export function useChange(): UseMutationResult<unknown, Error, () => Promise<unknown>> {
  return useMutation({
    mutationFn: (change: () => Promise<unknown>) => change(),
    onSuccess: (): void => void queries.invalidateQueries({ predicate: ({ meta }) => !meta?.lasting }),
  });
}
