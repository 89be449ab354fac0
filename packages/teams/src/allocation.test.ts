import { expect, test } from 'vitest';
import { allocation } from './allocation.ts';

const GIB = 2 ** 30;

function allowed(files, environment = {}) {
  const hardware = { cores: 64, memoryBytes: 256 * GIB };
  const { cores, memoryBytes } = allocation({ hardware, environment, read: (path) => files[path] ?? '' });
  return [cores, memoryBytes / GIB];
}

test('without limits the hardware is all ours', () => {
  expect(allowed({})).toEqual([64, 256]);
});

test("a version 2 control group is bound by its ancestors' limits", () => {
  const files = {
    '/proc/self/cgroup': '0::/job/step\n',
    '/sys/fs/cgroup/job/step/cpu.max': 'max 100000\n',
    '/sys/fs/cgroup/job/step/memory.max': 'max\n',
    '/sys/fs/cgroup/job/cpu.max': '250000 100000\n',
    '/sys/fs/cgroup/job/memory.max': `${8 * GIB}\n`,
  };
  expect(allowed(files)).toEqual([3, 8]);
});

test("a container's version 1 limits are found at the root of its mount", () => {
  const files = {
    '/proc/self/cgroup': '4:memory:/docker/a1\n2:cpu,cpuacct:/docker/a1\n',
    '/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us': '400000\n',
    '/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us': '100000\n',
    '/sys/fs/cgroup/memory/memory.limit_in_bytes': `${2 * GIB}\n`,
  };
  expect(allowed(files)).toEqual([4, 2]);
});

test("SLURM's allocation binds, by task or by node", () => {
  expect(
    allowed({}, { SLURM_CPUS_PER_TASK: '8', SLURM_CPUS_ON_NODE: '32', SLURM_MEM_PER_CPU: '2048' }),
  ).toEqual([8, 16]);
  expect(allowed({}, { SLURM_CPUS_ON_NODE: '32', SLURM_MEM_PER_NODE: '65536' })).toEqual([32, 64]);
  expect(allowed({}, { SLURM_MEM_PER_NODE: '0' })).toEqual([64, 256]);
});
