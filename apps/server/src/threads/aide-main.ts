import { views } from '../dashboard/views.ts';
import { planUpload, prepareUpload } from '../reading/uploads.ts';
import { readFailures } from '../table/failures.ts';
import { queryTable } from '../table/query.ts';
import { connect } from './rpc.ts';

async function createDatabase(folder: string): Promise<void> {
  await (await import('@nmer/store/embedded')).createEmbedded(folder);
}

const functions = { createDatabase, planUpload, prepareUpload, queryTable, readFailures, ...views };

export type AideFunctions = typeof functions;

connect(
  {
    post: (message) => void process.send?.(message),
    listen: (listener) => void process.on('message', listener),
  },
  functions,
);
process.on('disconnect', () => process.exit());
