import { EXIT } from './exit.ts';

/** Under `npm start` one Ctrl-C arrives twice, from the terminal and from npm. */
const ECHO_MILLISECONDS = 1000;

/** Aborts on Ctrl-C or SIGTERM. A second one ends the process without waiting. */
export function interruptionSignal(): AbortSignal {
  const controller = new AbortController();
  let first: number | undefined;
  const interrupt = (): void => {
    first ??= performance.now();
    if (performance.now() - first > ECHO_MILLISECONDS) process.exit(EXIT.interrupted);
    controller.abort(new Error('Interrupted.'));
  };
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  return controller.signal;
}
