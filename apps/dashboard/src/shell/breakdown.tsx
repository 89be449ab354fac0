import { Component, type ReactNode } from 'react';
import { Empty } from '../parts/notice.tsx';

interface State {
  readonly error?: Error;
}

/** Stands in for a page that cannot be shown, most often because an upgrade has replaced its script. */
export class Breakdown extends Component<{ children: ReactNode }, State> {
  override state: State = {};

  static getDerivedStateFromError(error: Error): State {
    return { error };
  }

  override render(): ReactNode {
    if (!this.state.error) return this.props.children;
    return (
      <Empty title="This page cannot be shown">
        <p>{this.state.error.message}</p>
        <button type="button" onClick={(): void => location.reload()}>
          Load it again
        </button>
      </Empty>
    );
  }
}
