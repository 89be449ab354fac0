import { expect, test } from 'vitest';
import { functionLabels } from './labels.ts';

test('functions are named by contraction and component', () => {
  const sAndP = '1s 2s 3s 2px 2py 2pz 3px 3py 3pz';
  expect(functionLabels('cc-pVDZ', 8, true).join(' ')).toBe(`${sAndP} 3dxx 3dxy 3dxz 3dyy 3dyz 3dzz`);
  expect(functionLabels('cc-pVDZ', 8, false).join(' ')).toBe(`${sAndP} 3d-2 3d-1 3d0 3d+1 3d+2`);
  expect(functionLabels('6-31G', 6, true).join(' ')).toBe(sAndP);
  expect(functionLabels('cc-pVTZ', 6, true).slice(-10).join(' ').replaceAll('4f', '')).toBe(
    'xxx xxy xxz xyy xyz xzz yyy yyz yzz zzz',
  );
});
