import { EXIT } from './exit.ts';

/** Under `npm start` one Ctrl-C arrives twice, from the terminal and from npm. */
const ECHO_MILLISECONDS = 1000;

/** Aborts on Ctrl-C or SIGTERM. A second one calls `onRepeat`, which by default does not wait for anything. */
export function interruptionSignal(onRepeat: () => void = () => process.exit(EXIT.interrupted)): AbortSignal {
  const controller = new AbortController();
  let first: number | undefined;
  const interrupt = (): void => {
    first ??= performance.now();
    if (performance.now() - first > ECHO_MILLISECONDS) onRepeat();
    controller.abort(new Error('Interrupted.'));
  };
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  return controller.signal;
}
