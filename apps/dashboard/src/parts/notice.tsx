/** What stands in for data, or beside it. */
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactElement, ReactNode } from 'react';

export function Notice({ tone, children }: { tone: 'bad' | 'warning'; children: ReactNode }): ReactElement {
  return (
    <div className={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      {children}
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactElement {
  return (
    <div className="empty">
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function Loading(): ReactElement {
  return (
    <p className="blank loading" role="status">
      Loading…
    </p>
  );
}

interface Props<Data> {
  readonly query: UseQueryResult<Data>;
  children(data: Data): ReactNode;
}

/** An answer to an earlier question stays, dimmed, until the new one comes. */
export function Loaded<Data>({
  query: { data, error, isPlaceholderData },
  children,
}: Props<Data>): ReactNode {
  if (error) return <Notice tone="bad">{error.message}</Notice>;
  return data === undefined ? <Loading /> : <div aria-busy={isPlaceholderData}>{children(data)}</div>;
}
