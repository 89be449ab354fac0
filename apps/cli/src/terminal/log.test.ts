import { expect, test } from 'vitest';
import { formatPrefix } from './log.ts';

test("a prefix takes strftime's codes, the microseconds, the rank and the level", () => {
  const moment = new Date(2024, 2, 9, 14, 5, 7, 42).getTime() + 0.5;
  const prefix = formatPrefix('[%Y-%m-%d %H:%M:%S.{us} r{rank} {level}] ', 'Info', moment);
  expect(prefix).toBe('[2024-03-09 14:05:07.042500 r0 Info] ');
});
