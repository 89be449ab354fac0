import type { ReactElement } from 'react';

/** A trimer. */
export function Mark(): ReactElement {
  return (
    <svg className="mark" viewBox="0 0 32 32" aria-hidden="true">
      <path d="M16 8 7 24h18z" />
      <circle className="order-2" cx="16" cy="8" r="5.5" />
      <circle className="order-3" cx="7" cy="24" r="5.5" />
      <circle className="order-4" cx="25" cy="24" r="5.5" />
    </svg>
  );
}
