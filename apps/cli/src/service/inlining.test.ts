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
