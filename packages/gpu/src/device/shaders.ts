/**
 * The gpu.js kernels. They are text because gpu.js compiles a function's source, which a bundler would rewrite.
 *
 * A product of 48-bit numbers is made of 32-bit operations in three steps. Each vector is scaled by a power
 * of two to a length below 2²⁴. Each element is cut into a whole number h and a rest l. Then
 * Σ (h + l)(h′ + l′) needs only Σ h h′ exactly, for the other terms are 2²⁴ times smaller. A float sum has the
 * upper bits of Σ h h′, and a wrapping integer sum has its lower 32. Nothing depends on how floats round or
 * in which order they are added, so a shader compiler is free to rearrange them.
 */

export interface Shader {
  readonly source: string;
  /** The first arguments are tensors, and the rest are integers. */
  readonly tensors: number;
  readonly integers: number;
  /** Floats that one thread returns. */
  readonly components: 1 | 2 | 4;
}

/** Vectors shorter than 2 to the minus this are scaled as if they had that length, and none may be longer than 2 to this. */
const EXPONENT_RANGE = 36;

/** POWERS[i] = 2^(i − 64), since a shader's `pow` is not exact. */
export const POWERS = Array.from({ length: 128 }, (_, index) => 2 ** (index - 64));

/** The float sum of this many terms below 2⁴⁸ errs by at most 2³⁰, which the integer sum can make good. */
const CHUNK = 32;

/** The upper part of a sum, below 2⁴⁸, counts in these and so fits a float exactly. */
const UPPER_BITS = 25;

/** gpu.js turns an integer into a float when it is given a name, so indices are spelt out where they are used. */
const element = (k: string): string => `2 * (offset + this.thread.x * stride + (${k}) * step)`;
const IN_SEGMENT = 'this.thread.y * segment + k';
const IN_CHUNK = `this.thread.z * segment + chunk * ${CHUNK} + k`;

/** [segment][vector]: the power of two that brings the vector's length just below 2²⁴, and its inverse. */
const scales: Shader = {
  tensors: 1,
  integers: 5,
  components: 2,
  source: `function (numbers, offset, stride, step, depth, segment) {
    let square = ${2 ** (-2 * EXPONENT_RANGE)};
    for (let k = 0; k < segment && ${IN_SEGMENT} < depth; k++) {
      const value = numbers[${element(IN_SEGMENT)}] + numbers[${element(IN_SEGMENT)} + 1];
      square += value * value;
    }
    const exponent = 0.5 * Math.log2(square) + 1.01;
    return [this.constants.powers[88 - Math.floor(exponent)], this.constants.powers[40 + Math.floor(exponent)]];
  }`,
};

/**
 * [k][vector]: h and l. The `min` changes nothing, but keeps a compiler from adding the two floats of
 * a number before h is taken from the larger.
 */
const slices: Shader = {
  tensors: 2,
  integers: 4,
  components: 2,
  source: `function (numbers, scales, offset, stride, step, segmentBits) {
    const scale = scales[this.thread.y >> segmentBits][2 * this.thread.x];
    const upper = scale * numbers[${element('this.thread.y')}];
    const lower = scale * numbers[${element('this.thread.y')} + 1];
    const whole = Math.floor(upper + lower + 0.5);
    return [whole, Math.min(upper - whole, ${2 ** 30}.5) + lower];
  }`,
};

const COLUMNS = [0, 1];
const eachColumn = (text: (column: number) => string): string => COLUMNS.map(text).join('\n');

/** Two neighbouring elements of the result for each thread. An increment is what makes a variable an integer. */
const product: Shader = {
  tensors: 4,
  integers: 3,
  components: 4,
  source: `function (left, right, leftScales, rightScales, depth, segment, triangle) {
    if (triangle > 0 && 2 * this.thread.x > this.thread.y) return [0, 0, 0, 0];
    ${eachColumn((c) => `let upper${c} = 0; let rest${c} = 0; let lower${c} = 0; lower${c}++; lower${c} -= 1;`)}
    for (let chunk = 0; chunk * ${CHUNK} < segment && this.thread.z * segment + chunk * ${CHUNK} < depth; chunk++) {
      ${eachColumn((c) => `let estimate${c} = lower${c};`)}
      for (let k = 0; k < ${CHUNK} && ${IN_CHUNK} < depth; k++) {
        const h = left[${IN_CHUNK}][2 * this.thread.y];
        const l = left[${IN_CHUNK}][2 * this.thread.y + 1];
        ${eachColumn(
          (c) => `
        const h${c} = right[${IN_CHUNK}][4 * this.thread.x + ${2 * c}];
        const l${c} = right[${IN_CHUNK}][4 * this.thread.x + ${2 * c + 1}];
        estimate${c} += h * h${c};
        lower${c} += times(h, h${c});
        rest${c} += h * l${c} + l * (h${c} + l${c});`,
        )}
      }
      ${eachColumn(
        (c) => `
      const carry${c} = Math.floor(estimate${c} * ${2 ** -UPPER_BITS} + 0.5);
      upper${c} += carry${c};
      lower${c} -= times(carry${c}, ${2 ** UPPER_BITS});
      const rounded${c} = Math.floor(rest${c} + 0.5);
      lower${c} += rounded${c};
      rest${c} -= rounded${c};`,
      )}
    }
    ${eachColumn(
      (c) => `
    const last${c} = (lower${c} + ${2 ** (UPPER_BITS - 1)}) >> ${UPPER_BITS};
    lower${c} -= times(last${c}, ${2 ** UPPER_BITS});
    const unit${c} = leftScales[this.thread.z][2 * this.thread.y + 1] * rightScales[this.thread.z][4 * this.thread.x + ${2 * c + 1}];`,
    )}
    return [${COLUMNS.map((c) => `(upper${c} + last${c}) * ${2 ** UPPER_BITS} * unit${c}, unit${c} * (rest${c} + lower${c})`).join(', ')}];
  }`,
};

/** Both terms are present only within one shell, where they are equal, so that each sum is exact. */
const unpack: Shader = {
  tensors: 2,
  integers: 2,
  components: 2,
  source: `function (packed, rowOf, size, rows) {
    let upper = 0;
    let lower = 0;
    ${['this.thread.y * size + this.thread.x', 'this.thread.x * size + this.thread.y']
      .map(
        (pair, term) => `
    const row${term} = rowOf[2 * (${pair})];
    if (row${term} >= 0) {
      upper += packed[times(2, this.thread.z * rows) + times(2, row${term})];
      lower += packed[times(2, this.thread.z * rows) + times(2, row${term}) + 1];
    }`,
      )
      .join('')}
    return [upper, lower];
  }`,
};

export const SHADERS = { scales, slices, product, unpack };

/** The product of two whole numbers, modulo 2³². */
export const TIMES = 'function times(a, b) { return a * b; }';
