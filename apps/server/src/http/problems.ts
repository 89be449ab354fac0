import type { Problem } from '@nmer/client';
import type { FastifyError, FastifyInstance } from 'fastify';
import { Refusal } from '../refusal.ts';
import { isNamed } from '../threads/rpc.ts';

/** Every error is answered as a `Problem`. What a client could not put right goes to the log alone. */
export function answerProblems(app: FastifyInstance, say: (message: string) => void): void {
  app.setNotFoundHandler(({ method }) => {
    throw new Refusal(404, `There is no such ${method} route. /docs lists the routes.`);
  });
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const [status, problem] = problemOf(error);
    if (status === 500 && !request.raw.readableAborted) {
      say(`${request.method} ${request.routeOptions.url} failed: ${error.stack}`);
    }
    // The rest of a refused upload is not waited for.
    if (status === 413) reply.header('connection', 'close');
    return reply.status(status).type('application/json').send(problem);
  });
}

function problemOf(error: FastifyError): [number, Problem] {
  const { message, statusCode = 500, validation, validationContext } = error;
  if (error.name === 'Refusal') {
    const { status, faults } = error as Error as Refusal;
    return [status, { message, faults }];
  }
  if (validation) {
    const faults = validation.map(({ instancePath, message }) =>
      [instancePath.slice(1).replaceAll('/', '.') || validationContext, message].join(': '),
    );
    return [400, { message: faults.join('\n') }];
  }
  if (statusCode < 500) return [statusCode, { message }];
  if (isNamed(error, 'DatabaseUnavailable') || isNamed(error, 'StorageError')) return [503, { message }];
  return [500, { message: 'The server failed. Its log says why.' }];
}
