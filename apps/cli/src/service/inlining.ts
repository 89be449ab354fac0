import { getNodeValue, type Node, parseTree } from 'jsonc-parser';

/** Adds files to the `files` map of a checked input's text. Lines keep their numbers, for the server's messages. */
export function withFiles(text: string, files: ReadonlyMap<string, Uint8Array>): string {
  const members = (parseTree(text, [], { allowTrailingComma: true })?.children ?? []).map(
    ({ children }) => children as [key: Node, value: Node],
  );
  const written = members.find(([key]) => key.value.toLowerCase() === 'files')?.[1];
  const added = [...files].map(([name, bytes]) => [name, Buffer.from(bytes).toString('base64')]);
  const map = JSON.stringify({ ...(written && getNodeValue(written)), ...Object.fromEntries(added) });
  if (written) {
    const end = written.offset + written.length;
    return (
      text.slice(0, written.offset) +
      map +
      text.slice(written.offset, end).replace(/[^\n]/g, '') +
      text.slice(end)
    );
  }
  const { offset, length } = members[members.length - 1][1];
  return `${text.slice(0, offset + length)},"files":${map}${text.slice(offset + length)}`;
}
