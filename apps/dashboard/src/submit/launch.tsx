import { useMutation } from '@tanstack/react-query';
import type { ReactElement } from 'react';
import { useLocation } from 'wouter';
import { Notice } from '../parts/notice.tsx';
import { client } from '../shell/server.ts';
import { bodyOf, type Draft } from './draft.ts';

/** The last step of Submit. */
export function Launch({ draft, ready }: { draft: Draft; ready: boolean }): ReactElement {
  const [, navigate] = useLocation();
  const { mutate, error, isPending } = useMutation({
    mutationFn: (form: FormData) =>
      client().submit(bodyOf(draft), {
        name: draft.name,
        tags: String(form.get('tags'))
          .split(',')
          .map((tag) => tag.trim())
          .filter(Boolean),
        priority: Number(form.get('priority')),
      }),
    onSuccess: ({ id }) => navigate(`/batches/${id}`),
  });
  return (
    <form
      className="launch"
      onSubmit={(event): void => {
        event.preventDefault();
        mutate(new FormData(event.currentTarget));
      }}
    >
      <div className="toolbar">
        <label className="wide">
          Tags
          <input name="tags" placeholder="Separated by commas" />
        </label>
        <label>
          Priority
          <input name="priority" type="number" min={-100} max={100} defaultValue={0} />
        </label>
        <button type="submit" className="primary" disabled={!ready || isPending}>
          Submit
        </button>
      </div>
      {error && <Notice tone="bad">{error.message}</Notice>}
    </form>
  );
}
