import {
  type Energies,
  type Input,
  isDoubleHybrid,
  modelsByOrder,
  type NumericArray,
  type Tensor64,
} from '@nmer/schema';

/** A part of the output as it is handed to the writer: any list of numbers may be a typed array. */
export type Writable<Shape> = Shape extends number[]
  ? readonly number[] | Float64Array
  : Shape extends object
    ? { [Key in keyof Shape]: Writable<Shape[Key]> }
    : Shape;

function uses({ model, keywords }: Input, correlation: 'MP2' | 'CCSD'): boolean {
  return modelsByOrder(model, keywords).some(({ method }) => method.endsWith(correlation));
}

function hasMp2(input: Input): boolean {
  return uses(input, 'MP2') || isDoubleHybrid(input.keywords.ks_dft);
}

/** EXESS writes the MP2 fields of any run with a `frag` group, as zeros if the method has none. */
export function reportedParts(input: Input): (energies: Energies) => Partial<Energies> {
  const ccsd = uses(input, 'CCSD');
  const mp2 = hasMp2(input) || input.keywords.frag !== undefined;
  return (energies) => ({
    hf: energies.hf,
    mp2SameSpin: mp2 ? energies.mp2SameSpin : undefined,
    mp2OppositeSpin: mp2 ? energies.mp2OppositeSpin : undefined,
    ccsd: ccsd ? energies.ccsd : undefined,
  });
}

/** A correlated gradient is the whole one, Hartree–Fock included, and is the only one written. */
export function gradientKind(input: Input): 'hf' | 'mp2' {
  return hasMp2(input) ? 'mp2' : 'hf';
}

export function denseTensor({ shape, data }: NumericArray): Writable<Tensor64> {
  return { kind: 'Dense', shape, data };
}

/** The shape is the matrix's, also when only its lower triangle is stored. */
export function symmetricTensor(matrix: NumericArray, flatten: boolean): Writable<Tensor64> {
  const { shape, data } = matrix;
  return flatten
    ? { kind: 'LowerTriangular', shape, data: lowerTriangle(matrix) }
    : { kind: 'SquareSymmetric', shape, data };
}

/** Row by row: element (i, j ≤ i) lies at i(i + 1)/2 + j. */
export function lowerTriangle({ shape: [size], data }: NumericArray): Float64Array {
  const packed = new Float64Array((size * (size + 1)) / 2);
  for (let row = 0; row < size; row++)
    packed.set(data.subarray(row * size, row * size + row + 1), (row * (row + 1)) / 2);
  return packed;
}
