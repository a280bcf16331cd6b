/** What stands for the generations that are not meshed: at each end, the weights of Σ μₖ Y(αₖℓs/c) by the trapezoidal rule. */
import { addScaled } from '../../algebra/vectors';
import type { Tips } from '../../geometry/tree';
import type { TreeChild } from '../../project/model';
import { Kernel } from '../../time/convolution/history';
import { convolutionWeights } from '../../time/convolution/weights';
import { Admittance, sizeKey } from './admittance';

const distinct = (sizes: readonly number[]): number[] => [
  ...new Map(sizes.map((size) => [sizeKey(size), size])).values(),
];

export class Ends {
  private readonly admittance: Admittance;
  /** The ends' lengths, each once. */
  readonly kinds: number[];

  /** `lengths` are those of the last meshed branches. */
  constructor(
    private readonly children: readonly TreeChild[],
    tips: Tips,
    private readonly lengths: readonly number[],
  ) {
    this.kinds = distinct(lengths);
    const subtrees = this.kinds.flatMap((length) => children.map(({ lengthRatio }) => length * lengthRatio));
    this.admittance = new Admittance(children, tips, subtrees);
  }

  /** About how many subtrees each frequency takes. `step` is cΔt. */
  subtreesFor(step: number): number {
    return this.admittance.subtreesAt(4 / step);
  }

  /** For each end. Those of one length share theirs. */
  kernels(step: number, count: number): Kernel[] {
    const { children, admittance } = this;
    const parts = convolutionWeights({ scheme: 'trapezoidal', step, count }, (rate) => admittance.at(rate));
    const kernels = new Map(
      this.kinds.map((length, kind) => {
        const weights = new Float64Array(count);
        children.forEach(({ areaRatio }, k) =>
          addScaled(weights, areaRatio, parts[kind * children.length + k]),
        );
        return [sizeKey(length), new Kernel(weights)];
      }),
    );
    return this.lengths.map((length) => kernels.get(sizeKey(length))!);
  }
}
