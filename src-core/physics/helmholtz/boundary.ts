/**
 * A region of boundary elements in the system. Beyond its boundary, Vφ − Du plus the incident wave must vanish, so
 * its value r₁ = Vφ − (K + ½)u + uᵢ and its normal derivative r₂ = (K′ − ½)φ + Wu + ∂ₙuᵢ are both zero.
 *
 * Where φ follows from a wall's law, the equation is r₂ + iηr₁ = 0 (Burton and Miller 1971). Where φ is unknown, it is
 * r₁ − iαr₂ = 0, and φ + r₂ is the flux that goes on into the next region (Costabel 1987). Either way the field beyond
 * the boundary meets an absorbing wall, so that it has no resonance. In a transient study η and α are analytic in k:
 * otherwise the error of the mesh would come before its cause.
 */
import { append } from '../../algebra/collections';
import {
  addMultiple,
  addToEntry,
  complexZeros,
  entriesAt,
  entryOf,
  hermitianProduct,
  modulus,
  over,
  plus,
  reciprocal,
  times,
  timesI,
  type Complex,
  type ComplexVector,
} from '../../algebra/complex';
import type { ComplexTriplets } from '../../algebra/complex-triplets';
import type { Resources } from '../../algebra/resources';
import type { Triplets } from '../../algebra/triplets';
import { scale, unit } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { nodePositions } from '../../spaces/lagrange';
import type { Held } from './held';
import { incidentMoments, type Incident } from './incident';
import { localTerms, type LocalTerms } from './local-terms';
import { operatorsOf, type Operators } from './operators';
import { isLossy, wavenumberOf, type Coefficients } from './problem';
import type { Surface } from './surface';

/** An unknown or an equation of the system, with a factor. */
type Share = readonly [index: number, factor: Complex];

/** The square of a wavenumber below which nothing of the model's size resonates. */
const LOWEST_RESONANCE = 25;

function addProduct(y: ComplexVector, factor: number, matrix: Triplets, x: ComplexVector): ComplexVector {
  const product = complexZeros(y.re.length);
  matrix.addProduct(product.re, x.re);
  matrix.addProduct(product.im, x.im);
  return addMultiple(y, [factor, 0], product);
}

export class BoundaryPart {
  /** One more than its last unknown. */
  readonly end: number;
  private readonly local: LocalTerms;
  private readonly wavenumber: Complex;
  /** By flux function: what it follows, what is given besides, and where its r₁ goes. */
  private readonly follows: (Share | undefined)[] = [];
  private readonly given: ComplexVector;
  private readonly firstRows: (Share | undefined)[] = [];
  /** By trace function, where its r₂ goes. */
  private readonly secondRows = new Map<number, Share[]>();
  /** The flux functions that are unknown. */
  private readonly free = new Set<number>();
  private operators?: Operators;

  /** Its unknown fluxes count from `first`. */
  constructor(
    mesh: Mesh,
    readonly surface: Surface,
    private readonly medium: Coefficients,
    private readonly held: Held,
    first: number,
    singular: ReadonlySet<number>,
    isCausal: boolean,
  ) {
    const { panels, walls, trace, flux, nodes } = surface;
    const [{ a }, size] = [medium, modulus((this.wavenumber = wavenumberOf(medium)))];
    const { scales, areas, roominess } = (this.local = localTerms(mesh, surface, size, singular, isCausal));
    const iη: Complex = isCausal ? timesI(this.wavenumber) : [0, size];
    const minusIα: Complex = isCausal
      ? reciprocal(plus(iη, [-Math.sqrt(LOWEST_RESONANCE), 0]))
      : [0, -size / (size ** 2 + LOWEST_RESONANCE)];
    this.given = complexZeros(flux.size);
    const [positions, places] = [nodePositions(mesh.dimension, trace.degree), new Int32Array(flux.size)];
    flux.dofs.forEach((ψ, place) => (places[ψ] = place));
    const around = new Float64Array(trace.size);
    places.forEach((place, ψ) => (around[trace.dofs[place]] += areas[ψ]));
    nodes.forEach((node, v) => held.values.has(node) || append(this.secondRows, v, [node, a]));
    this.end = first;
    for (const [ψ, place] of places.entries()) {
      const [index, v] = [Math.floor(place / positions.length), trace.dofs[place]];
      const wall = walls[index];
      if (!wall || wall.held) {
        this.free.add(ψ);
        // The unknown is ℓφ, which is as large as u. A second-kind equation would not resolve φ in thin layers.
        this.follows[ψ] = [this.end, [1 / scales[ψ], 0]];
        this.firstRows[ψ] = [this.end, [1, 0]];
        const share = held.grounded.has(nodes[v]) ? 0 : (roominess[ψ] * areas[ψ]) / around[v];
        if (share) append(this.secondRows, v, [this.end, times(minusIα, share)]);
        this.end++;
        continue;
      }
      if (!held.values.has(nodes[v])) this.firstRows[ψ] = [nodes[v], times(a, iη)];
      if (!wall.admittance && !wall.drive) continue;
      const [map, at] = [new SimplexMap(mesh, panels[index].corners), positions[place % positions.length]];
      const turn = panels[index].side === 'back' ? 1 : -1;
      const where = [map.at(at), scale(unit(map.normal(at)), turn)] as const;
      if (wall.admittance) this.follows[ψ] = [nodes[v], over(wall.admittance(...where), a)];
      if (wall.drive) addToEntry(this.given, ψ, over(times(wall.drive(...where), turn), a));
    }
  }

  assemble(tolerance: number, resources: Resources): void {
    const values = [...this.surface.nodes].map((node) => this.held.values.get(node));
    const hasTrace = values.some((value) => !value || modulus(value));
    this.operators = operatorsOf(this.surface, this.wavenumber, hasTrace, tolerance, resources);
  }

  /** Adds the flux through interfaces, a⟨φ, v⟩. */
  addCoupling(matrix: ComplexTriplets): void {
    const [ψs, vs, values] = this.local.mass.arrays;
    values.forEach((value, k) => {
      const [share, node] = [this.follows[ψs[k]], this.surface.nodes[vs[k]]];
      if (this.free.has(ψs[k]) && !this.held.values.has(node))
        matrix.add(node, share![0], times(times(this.medium.a, share![1]), value));
    });
  }

  /** Adds its equations with sparse stand-ins: V ≈ 1/2(1/ℓ − ik), W ≈ (−ℓΔ − ik)/2 and K ≈ 0. */
  addStandIn(matrix: ComplexTriplets): void {
    const { traceJump, fluxJump, fluxMass, traceMass, stiffness, scales } = this.local;
    const ik: Complex = [-this.wavenumber[1], this.wavenumber[0]];
    const ofFlux = (ψ: number): Share | undefined => this.follows[ψ];
    const ofTrace = (v: number): Share => [this.surface.nodes[v], [1, 0]];
    const first = (ψ: number): Share[] => (this.firstRows[ψ] ? [this.firstRows[ψ]] : []);
    const second = (v: number): Share[] => this.secondRows.get(v) ?? [];
    const add = (
      entries: Triplets,
      rowsOf: typeof first,
      columnOf: typeof ofFlux,
      factorOf: (row: number) => Complex,
    ): void => {
      const [rows, columns, values] = entries.arrays;
      values.forEach((value, k) => {
        const column = columnOf(columns[k]);
        if (!column) return;
        const entry = times(times(factorOf(rows[k]), column[1]), value);
        for (const [row, factor] of rowsOf(rows[k])) matrix.add(row, column[0], times(entry, factor));
      });
    };
    add(fluxMass, first, ofFlux, (ψ) => reciprocal(times(plus([-1 / scales[ψ], 0], ik), -2)));
    add(traceJump, first, ofTrace, () => [-1, 0]);
    add(fluxJump, second, ofFlux, () => [-1, 0]);
    if (!this.operators!.hypersingular) return;
    add(stiffness, second, ofTrace, () => [0.5, 0]);
    add(traceMass, second, ofTrace, () => times(ik, -0.5));
  }

  /** φ = ∂u/∂n, by flux function. */
  fluxOf(x: ComplexVector, withGiven: boolean): ComplexVector {
    const flux = addMultiple(complexZeros(this.given.re.length), [Number(withGiven), 0], this.given);
    this.follows.forEach((share, ψ) => share && addToEntry(flux, ψ, times(entryOf(x, share[0]), share[1])));
    return flux;
  }

  /** Adds its equations' residuals at x to y. Without `incident` they are those of the system without its sources. */
  addResiduals(y: ComplexVector, x: ComplexVector, incident?: Incident): void {
    const { surface, local } = this;
    const [u, φ] = [entriesAt(x, surface.nodes), this.fluxOf(x, !!incident)];
    const { single, double, hypersingular } = this.operators!;
    const [first, second] = incident
      ? incidentMoments(incident, surface)
      : [φ, u].map(({ re }) => complexZeros(re.length));
    const [ofTrace, ofFlux] = double(u, φ);
    addProduct(addMultiple(first, [-1, 0], ofTrace), -1, local.traceJump, u);
    addProduct(addMultiple(second, [1, 0], ofFlux), -1, local.fluxJump, φ);
    if (single) addMultiple(first, [1, 0], single(φ));
    if (hypersingular) addMultiple(second, [1, 0], hypersingular(u));
    this.firstRows.forEach(
      (share, ψ) => share && addToEntry(y, share[0], times(entryOf(first, ψ), share[1])),
    );
    for (const [v, shares] of this.secondRows)
      for (const [row, factor] of shares) addToEntry(y, row, times(entryOf(second, v), factor));
  }

  /** −Im of ∫ a|∇u|² − b|u|² over the region and of −∫ β|u|² over its walls, for a solution without other sources. */
  losses(x: ComplexVector): number {
    const [u, φ] = [entriesAt(x, this.surface.nodes), this.fluxOf(x, true)];
    const moments = addProduct(complexZeros(φ.re.length), 1, this.local.mass, u);
    const inflow = (flux: ComplexVector): number => -times(this.medium.a, hermitianProduct(moments, flux))[1];
    const inside = isLossy(this.medium) ? inflow(φ) : 0;
    const isLossyWall = this.follows.some(
      (share, ψ) => share && !this.free.has(ψ) && times(share[1], this.medium.a)[1],
    );
    if (!isLossyWall) return inside;
    for (const ψ of this.free) φ.re[ψ] = φ.im[ψ] = 0;
    return inside - inflow(φ);
  }
}
