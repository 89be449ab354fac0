import { expect, test } from 'vitest';
import { withFiles } from './inlining.ts';

const files = new Map([['a.xyz', Buffer.from('abc')]]);

test('files are added after the last member, past comments and a trailing comma', () => {
  expect(withFiles('// {\n{"driver": "Energy", // }\n}', files)).toBe(
    '// {\n{"driver": "Energy","files":{"a.xyz":"YWJj"}, // }\n}',
  );
});

test('a map that is there, in any letter case, is added to, and later lines keep their numbers', () => {
  expect(withFiles('{"Files": {\n"b": ""\n},\n"x": 1}', files)).toBe(
    '{"Files": {"b":"","a.xyz":"YWJj"}\n\n,\n"x": 1}',
  );
  expect(withFiles('{"files": null}', files)).toBe('{"files": {"a.xyz":"YWJj"}}');
});

test('a long file is encoded as Node encodes it, and a text that is no input is left for the server to refuse', () => {
  const bytes = Buffer.from(Array.from({ length: 60_001 }, (_, at) => (at * 37) % 256));
  expect(JSON.parse(withFiles('{"x": 1}', new Map([['a', bytes]]))).files.a).toBe(bytes.toString('base64'));
  for (const text of ['', '[1]', '{"x"']) expect(withFiles(text, files)).toBe(text);
});
