/** How the formulas of a model change in time, so that no step passes over something brief. */
import { largest, range } from '../../algebra/collections';
import type { Mesh } from '../../mesh/mesh';
import { toProject } from '../../meshing/scene';
import { unlessRefused } from '../../project/errors';
import type { SpatialValue } from '../../project/model';
import { Survey } from '../../time/survey';
import { formulasOf } from './carried';
import type { Setting } from './equations';

type Signal = (time: number) => number;

const WITNESSES = 8;
/** Of its peak at a witness. A source that strays less within a step is left to the steps' own control of errors. */
const UNSEEN = 0.2;
/** For a formula that takes the normal. */
const ANY_NORMAL = [0.6, 0.64, 0.48];

export class Changes {
  /** The formulas' parts that vary with the time alone. Where one has no value, it has no effect either. */
  readonly signals: Signal[];
  private readonly ofSignals: Survey;
  /** A source that moves has no such part that shows when it passes, so it is watched at some points. */
  private readonly ofWitnesses: Survey;

  /** The start takes in all that is there at the time `first`. */
  constructor({ stated, shared: { scene } }: Setting, { points }: Mesh, first: number) {
    const inTime = stated[0].model.physics.inTime!;
    const formulas = stated.map(({ model, species }) => formulasOf(model, species));
    const signals = new Set(
      formulas.flatMap((own) => Object.values(own).flat()).flatMap((own) => own.signals ?? []),
    );
    this.signals = [...signals].map((signal) => (time) => {
      const value = signal(time);
      return Number.isFinite(value) ? value : 0;
    });
    const witnessesOf = (formula: SpatialValue) =>
      range(WITNESSES).map((k) => {
        const [x, y, z] = toProject(
          scene.scaling,
          points[Math.floor(((k + 0.5) * points.length) / WITNESSES)],
        );
        return (time: number): number | undefined => {
          const before = inTime.clock.time;
          inTime.clock.time = time;
          const value = unlessRefused(() => formula.at(x, y, z, ANY_NORMAL));
          inTime.clock.time = before;
          return value;
        };
      });
    const data = new Set(formulas.flatMap(({ sources, surfaces }) => [...sources, ...surfaces]));
    const witnesses = [...data]
      .flatMap((formula) => (formula.signals?.length ? witnessesOf(formula) : []))
      // A formula need not be defined beyond its body.
      .filter((signal) => signal(first) !== undefined && signal(inTime.end) !== undefined);
    [this.ofSignals, this.ofWitnesses] = [this.signals, witnesses].map((all) => {
      const changes = all.map((signal) => {
        const start = signal(first)!;
        return { at: (time: number) => (signal(time) ?? start) - start, knots: [] };
      });
      return new Survey(changes, inTime);
    });
  }

  roughness(from: number, to: number, degree: number): number {
    const passing = this.ofWitnesses.roughness(from, to, degree);
    return largest([this.ofSignals.roughness(from, to, degree), passing > UNSEEN ? passing : 0]);
  }
}
