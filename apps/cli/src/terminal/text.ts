import { styleText } from 'node:util';

export type Style = Parameters<typeof styleText>[0];

/** Control characters but the line feed, and the marks that reorder text. */
const UNPRINTABLE = /(?!\n)[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

/** Text that can do nothing to a terminal but appear on it. */
export function printable(text: string): string {
  return text.replaceAll('\t', ' ').replace(UNPRINTABLE, '\uFFFD');
}

/** A user's text, such as a title or a path, that cannot pose as a line of ours. */
export function oneLine(text: string): string {
  return printable(text).replaceAll('\n', ' ');
}

/** Styles text for a terminal that has colours, unless NO_COLOR forbids it. */
export function paint(stream: NodeJS.WriteStream, style: Style, text: string): string {
  return stream.isTTY && stream.hasColors() ? styleText(style, text, { validateStream: false }) : text;
}
