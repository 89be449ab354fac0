import type { FileSetOptions, Group } from './contents.ts';

/** What the writing process is told. It answers each order, in turn. */
export type Order =
  | { readonly kind: 'open'; readonly options: FileSetOptions }
  | { readonly kind: 'add'; readonly groups: readonly Group[] }
  | { readonly kind: 'publish' };

export interface Answer {
  /** The published files. */
  readonly paths?: string[];
  /** `code` is as in Node's errors. */
  readonly fault?: { readonly message: string; readonly code?: string };
}
