import { expect, test, vi } from 'vitest';
import { findDevices, surveyOf } from './discovery.ts';
import { LAVAPIPE } from './testing/lavapipe.ts';

const card = (name) => ({ name, software: false });
const ADDRESSES = ['0000:01:00.0', '0000:41:00.0'];

test('lavapipe is found, and known for software', async () => {
  for (const [name, value] of Object.entries(LAVAPIPE.environment)) vi.stubEnv(name, value);
  const { devices } = await findDevices().finally(vi.unstubAllEnvs);
  expect(devices).toEqual([{ name: expect.stringMatching(/^llvmpipe/), software: true }]);
});

test('GPUs of different names are picked by name', async () => {
  const cards = [card('Radeon'), card('Arc')];
  expect(
    await surveyOf(
      async () => cards,
      () => ADDRESSES,
    ),
  ).toEqual({ devices: cards, notes: [] });
});

test('twins are told apart by their addresses', async () => {
  const list = async (environment) => (environment ? [card('A100')] : [card('A100'), card('A100')]);
  const { devices } = await surveyOf(list, () => ADDRESSES);
  expect(devices.map(({ environment }) => environment.DRI_PRIME)).toEqual([
    'pci-0000_01_00_0!',
    'pci-0000_41_00_0!',
  ]);
});

test.each([
  ['no layer hides the others', async () => [card('A100'), card('A100')], ADDRESSES],
  ['one name contains the other', async () => [card('RTX 4070 Ti'), card('RTX 4070')], []],
  [
    'an address belongs to another job',
    async (environment) => (environment ? [card('A100')] : [card('A100'), card('A100')]),
    [...ADDRESSES, '0000:81:00.0'],
  ],
])('no GPU is counted twice when %s', async (_, list, addresses) => {
  const { devices, notes } = await surveyOf(list, () => addresses);
  expect(devices).toHaveLength(1);
  expect(notes).toEqual([expect.stringMatching(/^1 of 2 GPUs.*one worker for each GPU/)]);
});
