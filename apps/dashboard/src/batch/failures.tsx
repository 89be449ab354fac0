import type { Batch, NmerFailure, RetryScf } from '@nmer/client';
import { group } from 'd3-array';
import type { ReactElement } from 'react';
import { Link } from 'wouter';
import { useMayChange } from '../batches/actions.tsx';
import { Pager } from '../parts/fields.tsx';
import { Figure, Fitted } from '../parts/figure.tsx';
import { Empty, Loaded, Notice } from '../parts/notice.tsx';
import { LinePlot, type Series } from '../plots/line-plot.tsx';
import { nmerName } from '../quantities.ts';
import { useAddress } from '../shell/address.ts';
import { client, useChange } from '../shell/server.ts';
import { DownloadButton } from './downloads.tsx';
import { type Subject, useLive, useSystem } from './subject.ts';

const PAGE_SIZE = 10;
const SETTINGS = [
  ['max_iters', { min: 1, max: 1e6 }],
  ['max_diis_history_length', { min: 1, max: 1000 }],
  ['convergence_threshold', { min: 0, step: 'any' }],
] as const;

export function Failures({ subject }: { subject: Subject }): ReactElement {
  const { batch, topology } = subject;
  const page = useAddress().whole('page') || 1;
  const query = { topology, offset: (page - 1) * PAGE_SIZE, limit: PAGE_SIZE };
  const list = useLive(subject, ['failures', page], () => client().failures(batch.id, query));
  const mayRetry = useMayChange(batch) && batch.state === 'failed';
  return (
    <Loaded query={list}>
      {({ failures, total }): ReactElement => (
        <>
          {mayRetry && <Retry batch={batch} />}
          {total === 0 && (
            <Empty title="No failed n-mers">
              One that does not converge is listed here, with its SCF history.
            </Empty>
          )}
          <div className="figures even">
            {failures.map((failure) => (
              <Failure key={failure.index} subject={subject} failure={failure} />
            ))}
          </div>
          <Pager page={page} size={PAGE_SIZE} total={total} />
        </>
      )}
    </Loaded>
  );
}

function Retry({ batch: { id } }: { batch: Batch }): ReactElement {
  const { mutate, error, isPending } = useChange();
  const retry = (form: FormData): void => {
    const scf: RetryScf = Object.fromEntries(
      [...form].flatMap(([key, value]) => (value ? [[key, Number(value)]] : [])),
    );
    mutate(() => client().retry(id, scf));
  };
  return (
    <form
      className="retry"
      onSubmit={(event): void => {
        event.preventDefault();
        retry(new FormData(event.currentTarget));
      }}
    >
      <p className="caption">
        Only the failed n-mers are computed again. Settings given here apply to them alone, and the output
        records them.
      </p>
      <div className="toolbar">
        {SETTINGS.map(([name, limits]) => (
          <label key={name}>
            <code>{name}</code>
            <input type="number" name={name} placeholder="as it is" {...limits} />
          </label>
        ))}
        <button type="submit" className="primary" disabled={isPending}>
          Retry the failed
        </button>
      </div>
      {error && <Notice tone="bad">{error.message}</Notice>}
    </form>
  );
}

/** A line for each rung of the ladder of remedies, with iterations counted through them all. */
function rungsOf({ history }: NmerFailure): Series[] {
  const iterations = history.flatMap(({ rung, error }, at) => (error === null ? [] : { rung, error, at }));
  return [...group(iterations, ({ rung }) => rung)].map(([name, own]) => ({
    name,
    points: own.map(({ at, error }) => [at + 1, error]),
  }));
}

function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function Failure({ subject, failure }: { subject: Subject; failure: NmerFailure }): ReactElement {
  const { name, fragments, reason, file } = failure;
  const labels = useSystem(subject).data?.molecule?.labels;
  const series = rungsOf(failure);
  const tools = (
    <span className="actions">
      <Link
        className="button"
        href={`/batches/${subject.batch.id}?topology=${subject.topology}&nmer=${fragments.join('-')}`}
      >
        Show atoms
      </Link>
      {file && <DownloadButton subject={subject} file={file} name="Download as input" />}
    </span>
  );
  return (
    <Figure
      title={capitalized(labels ? `${name} (${nmerName(fragments, labels)})` : name)}
      caption={capitalized(reason)}
      tools={tools}
    >
      {series.length > 0 && (
        <Fitted>
          {(width): ReactElement => (
            <LinePlot {...{ series, width }} kind="log" wholeX xTitle="iteration" yTitle="SCF error" />
          )}
        </Fitted>
      )}
    </Figure>
  );
}
