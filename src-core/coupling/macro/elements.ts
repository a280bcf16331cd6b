/**
 * The macro-elements of a mesh (Hsiao, Schnack and Wendland 2000). Each is a stiffness H = XᵀŜX on the nodes of the
 * skeleton, where X transfers their functions to its own mesh and Ŝ is its mixed problem there.
 */
import { largest, sum } from '../../algebra/collections';
import { IndefiniteError, withResources, type Resources } from '../../algebra/resources';
import { addScaled, indicesFrom, scaled } from '../../algebra/vectors';
import type { Mesh } from '../../mesh/mesh';
import type { DenseMatrix } from '../../native/addon';
import { InputError } from '../../project/errors';
import { hasNeumannBases, isSymmetricForm, type MacroForm } from '../../project/method';
import { withDirichletBases, withNeumannBases, type Cauchy, type Condensed } from './condensed';
import { familiesOf, type Family, type Piece } from './congruence';
import { localMap } from './forms';
import { Matrices, unitVector } from './matrices';
import { ownMeshOf } from './own-mesh';
import { PlacedElement, type KnownAt } from './placed';
import type { Summed } from './series';
import { OwnSurface, type Degrees } from './surface';
import type { Skeleton } from './transfer';

export interface MacroSettings {
  form: MacroForm;
  degrees: Degrees;
  seriesTerms?: number;
  /** Curing an element raises it. Meshes that are compared share this object, so that a finer one stays finer. */
  fineness: { value: number };
}

/** Of the first load case. */
export interface Known {
  /** What the trace has beyond the skeleton's function, where it is held. */
  offsetAt?: KnownAt;
  /** On the element, where it is not. */
  tractionAt?: KnownAt;
}

interface MacroElement {
  placed: PlacedElement;
  /** On the placed element's entries, with its coefficient. */
  matrix: DenseMatrix;
  load: Float64Array;
  /** From the values on those entries. The flux is for a coefficient of 1. */
  cauchy(values: Float64Array, withKnown: boolean): Cauchy;
}

export interface MacroReport {
  /** Those whose operators were assembled, and their congruent copies. */
  built: number;
  reused: number;
  /** As it was in the end. */
  fineness: number;
  /** Σ|Hₗₖ − Hₖₗ| / Σ|Hₗₖ + Hₖₗ| over l < k, of the element where it is largest. */
  asymmetry: number;
  seriesTerms?: number;
}

export interface Built {
  elements: MacroElement[];
  report: MacroReport;
  /** What the slowest mode lacks of its series. */
  remainder: number;
}

/** Above this, a form that is not symmetric gets a finer mesh. */
const MOST_ASYMMETRY = 0.02;
/** How often that, or a negative energy, may double the fineness. */
const MOST_DOUBLINGS = 2;
/** Beyond this, a spurious mode comes from a degenerate facet. */
const MOST_FINENESS = 64;
/** Of the diagonal: a negative energy that round-off explains. */
const ROUND_OFF = 1e-9;
/** Matrices of an element's size: those that it keeps, and those that building one takes on top. */
const MATRICES = { kept: 3, passing: 4 };
const FLOPS = 4e10;

function asymmetryOf(matrix: DenseMatrix): number {
  return withResources(({ own }) => {
    const transposed = own(matrix.transposed());
    let [odd, even] = [0, 0];
    for (let l = 0; l < matrix.rows; l++) {
      const [row, column] = [matrix.row(l), transposed.row(l)];
      for (let k = l + 1; k < row.length; k++) {
        odd += Math.abs(row[k] - column[k]);
        even += Math.abs(row[k] + column[k]);
      }
    }
    return odd && odd / even;
  });
}

/** Whether all but the rigid motions take energy. */
function isPositive({ matrix, placed: { motions } }: MacroElement): boolean {
  return withResources((resources) => {
    const [matrices, diagonal, all] = [
      new Matrices(resources),
      matrix.diagonal(),
      indicesFrom(0, matrix.rows),
    ];
    const symmetric = matrices.transposed(matrix);
    symmetric.addAt(matrix, 0, 0, 1);
    symmetric.addEntries(all, all, scaled(diagonal, ROUND_OFF));
    matrices.addOuter(symmetric, sum(diagonal) / all.length, motions, motions);
    return matrices.isDefinite(symmetric);
  });
}

function elementOf(
  placed: PlacedElement,
  condensed: Condensed,
  known: Known,
  lasting: Matrices,
): MacroElement {
  const { piece, surface, entries, held } = placed;
  const offset = placed.transferKnown((sample) => known.offsetAt?.(sample, piece));
  const moments = placed.tractionMoments(known.tractionAt ?? (() => undefined));
  return withResources((resources) => {
    const matrices = new Matrices(resources);
    const traction = moments.some(Boolean)
      ? scaled(matrices.sparseInverse(moments.length, surface.fluxMass())(moments), 1 / piece.coefficient)
      : moments;
    const transfer = matrices.fromColumns(held.length, entries.length, (k) =>
      placed.transfer(unitVector(entries.length, k)),
    );
    const stiffness = matrices.crossProduct(transfer, condensed.forces(transfer, matrices));
    return {
      placed,
      matrix: lasting.scaled(stiffness, piece.coefficient),
      load: scaled(transfer.applyTransposed(condensed.solve(offset, traction).forces), -piece.coefficient),
      cauchy: (values, withKnown) =>
        condensed
          .solve(
            addScaled(placed.transfer(values), Number(withKnown), offset),
            scaled(traction, Number(withKnown)),
          )
          .cauchy(),
    };
  });
}

export class MacroElements {
  readonly families: Family[];
  private made?: { fineness: number; surfaces: OwnSurface[] };

  constructor(
    private readonly mesh: Mesh,
    pieces: readonly Piece[],
    private readonly skeleton: Skeleton,
    private readonly settings: MacroSettings,
  ) {
    this.families = familiesOf(mesh, pieces, settings.form === 'simplified');
  }

  get isSymmetric(): boolean {
    return isSymmetricForm(this.settings.form);
  }

  /** By family. */
  surfaces(): OwnSurface[] {
    const { fineness, degrees } = this.settings;
    if (this.made?.fineness !== fineness.value) {
      const surfaces = this.families.map(
        (family) =>
          new OwnSurface(
            ownMeshOf(this.mesh, family, fineness.value, degrees.trace),
            family[0].piece.equation,
            degrees,
          ),
      );
      this.made = { fineness: fineness.value, surfaces };
    }
    return this.made.surfaces;
  }

  /** Of all elements together. */
  cost(): { panels: number; bytes: number; seconds: number } {
    const surfaces = this.surfaces();
    const sizes = surfaces.map((own) => own.lengthOf(own.flux.size > own.trace.size ? own.flux : own.trace));
    const entries = sizes.map((size) => size ** 2);
    return {
      panels: sum(surfaces.map(({ panels }, k) => panels.length * this.families[k].length)),
      bytes: 8 * (MATRICES.kept * sum(entries) + MATRICES.passing * largest(entries, 0)),
      seconds: sum(sizes.map((size, k) => ((4 + this.families[k].length) * size ** 3) / FLOPS + 1e-3 * size)),
    };
  }

  /** The paper's control (section 8.1): the own meshes are refined until each element is sound. */
  build(known: Known, tolerance: number, resources: Resources, admit?: (bytes: number) => void): Built {
    const [{ form, fineness, seriesTerms }, matrices] = [this.settings, new Matrices(resources)];
    for (let doublings = 0; ; fineness.value *= 2) {
      admit?.(this.cost().bytes);
      const placed = this.surfaces().map((surface, k) =>
        this.families[k].map(
          (copy) => new PlacedElement(this.mesh, surface, copy, this.skeleton, form, matrices),
        ),
      );
      if (placed.flat().some((element) => element.hasSpuriousModes())) {
        if (fineness.value < MOST_FINENESS) continue;
        throw new IndefiniteError('A macro-element has a motion without energy on any mesh of its own.');
      }
      const built = this.assembled(placed, known, tolerance, matrices);
      if (this.isSymmetric) return built;
      const [isStable, isLast] = [built.elements.every(isPositive), doublings++ === MOST_DOUBLINGS];
      // A series that is cut short stays askew on any mesh.
      if (isStable && (isLast || seriesTerms || built.report.asymmetry < MOST_ASYMMETRY)) return built;
      if (isLast)
        throw new InputError(
          'method.macroForm',
          `"${form}" gives a macro-element of this model a motion with negative energy, which refining does not cure; choose a symmetric form`,
        );
    }
  }

  private assembled(placed: PlacedElement[][], known: Known, tolerance: number, matrices: Matrices): Built {
    const { form, seriesTerms, fineness } = this.settings;
    const sums: Summed[] = [];
    const elements = placed.flatMap((copies) => {
      const [{ surface, held, piece }] = copies;
      const map = localMap(form, surface, { terms: seriesTerms, tolerance }, matrices);
      if (map.series) sums.push(map.series);
      const loaded = (): Int32Array =>
        Int32Array.from(
          Array.from({ length: surface.components }).flatMap((_, axis) =>
            Array.from(
              surface.functionsOn(surface.flux, (tag) => !piece.heldOn(tag)[axis]),
              (dof) => surface.components * dof + axis,
            ),
          ),
        );
      const condensed = hasNeumannBases(form)
        ? withNeumannBases(surface, map, held, matrices)
        : withDirichletBases(surface, map, held, loaded(), matrices);
      return copies.map((copy) => elementOf(copy, condensed, known, matrices));
    });
    return {
      elements,
      report: {
        built: placed.length,
        reused: elements.length - placed.length,
        fineness: fineness.value,
        asymmetry: largest(elements.map(({ matrix }) => asymmetryOf(matrix))),
        seriesTerms: sums.length ? largest(sums.map(({ terms }) => terms)) : undefined,
      },
      remainder: largest(
        sums.map(({ remainder }) => remainder),
        0,
      ),
    };
  }
}
