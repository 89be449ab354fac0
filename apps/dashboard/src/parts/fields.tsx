import { type InputHTMLAttributes, type ReactElement, useEffect, useRef, useState } from 'react';
import { integer } from '../quantities.ts';
import { changeAddress } from '../shell/address.ts';

type Options = readonly (readonly [value: string, name: string])[];

interface ChoiceProps {
  readonly label: string;
  readonly options: Options;
  readonly value: string;
  onChange(value: string): void;
}

/** A few choices, all in sight. */
export function Segments({ label, options, value, onChange }: ChoiceProps): ReactElement {
  return (
    <fieldset className="segments" aria-label={label}>
      {options.map(([option, name]) => (
        <button
          key={option}
          type="button"
          aria-pressed={option === value}
          onClick={(): void => onChange(option)}
        >
          {name}
        </button>
      ))}
    </fieldset>
  );
}

/** With more options than this, a menu is slow and of no help. */
export const LONGEST_MENU = 2000;

export function Menu({ label, options, value, onChange }: ChoiceProps): ReactElement {
  return (
    <select aria-label={label} value={value} onChange={({ target }): void => onChange(target.value)}>
      {options.map(([option, name]) => (
        <option key={option} value={option}>
          {name}
        </option>
      ))}
    </select>
  );
}

interface FieldProps extends InputHTMLAttributes<HTMLInputElement> {
  readonly value: string;
  onSettle(value: string): void;
}

const PAUSE_MILLISECONDS = 350;

/** Tells its value once typing pauses, if it is valid. */
export function Field({ value, onSettle, ...rest }: FieldProps): ReactElement {
  const [typed, setTyped] = useState<string>();
  const timer = useRef<number>(undefined);
  useEffect(() => (): void => clearTimeout(timer.current), []);
  return (
    <input
      {...rest}
      value={typed ?? value}
      onBlur={(): void => setTyped(undefined)}
      onChange={({ target }): void => {
        const { value: text, validity } = target;
        setTyped(text);
        clearTimeout(timer.current);
        if (validity.valid) timer.current = window.setTimeout(() => onSettle(text), PAUSE_MILLISECONDS);
      }}
    />
  );
}

/** Pages are counted from 1, in the address's `page`. */
export function Pager({
  page,
  size,
  total,
}: {
  page: number;
  size: number;
  total: number;
}): ReactElement | null {
  const pages = Math.ceil(total / size);
  const go = (to: number): void => changeAddress({ page: to > 1 ? to : undefined });
  if (pages <= 1 && page === 1) return null;
  return (
    <nav className="pager" aria-label="Pages">
      <button type="button" disabled={page <= 1} onClick={(): void => go(Math.min(pages, page - 1))}>
        Previous
      </button>
      <span>
        Page{' '}
        <Field
          type="number"
          aria-label="Page"
          min={1}
          max={pages}
          required
          value={String(page)}
          onSettle={(text): void => go(Number(text))}
        />{' '}
        of {integer(pages)}
      </span>
      <button type="button" disabled={page >= pages} onClick={(): void => go(page + 1)}>
        Next
      </button>
    </nav>
  );
}
