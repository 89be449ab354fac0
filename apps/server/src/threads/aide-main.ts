import { planUpload, prepareUpload } from '../reading/uploads.ts';
import { readFailures } from '../table/failures.ts';
import { queryTable } from '../table/query.ts';
import { connect } from './rpc.ts';

const functions = { planUpload, prepareUpload, queryTable, readFailures };

export type AideFunctions = typeof functions;

connect(
  {
    post: (message) => void process.send?.(message),
    listen: (listener) => void process.on('message', listener),
  },
  functions,
);
process.on('disconnect', () => process.exit());
