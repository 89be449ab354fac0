import type { ResultLog, ScratchLog } from '@nmer/coordinator';
import type { Solved } from '@nmer/schema';
import type { Store } from '@nmer/store';

/** The database as a batch's result log. `outlast` waits out its absences. */
export function storedLog(store: Store, outlast: <T>(operation: () => Promise<T>) => Promise<T>): ResultLog {
  return {
    find: (keys): Promise<(Solved | undefined)[]> => outlast(() => store.findResults(keys)),
    append: (results): Promise<void> => outlast(() => store.appendResults(results)),
    scratch: async (name): Promise<ScratchLog> => ({
      find: (keys): Promise<(Solved | undefined)[]> => outlast(() => store.findScratch(name, keys)),
      append: (results): Promise<void> => outlast(() => store.appendScratch(name, results)),
      close: async (): Promise<void> => {},
      discard: (): Promise<void> => outlast(() => store.discardScratch(name)),
    }),
  };
}
