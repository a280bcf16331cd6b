/**
 * What acoustics and electromagnetics each bring. Points and wavenumbers are in the solver's coordinates, fields are
 * in SI, and phasors go as exp(−iωt), with peak amplitudes.
 */
import type { Complex, ComplexVector } from '../../algebra/complex';
import type { Bounds } from '../../geometry/bounds';
import type { Vec3 } from '../../geometry/vec3';
import type { Location } from '../../mesh/locate';
import type { Mesh, Side } from '../../mesh/mesh';
import type { Scaling } from '../../meshing/scene';
import type { PassPicture } from '../../project/field-grid';
import type { Plane } from '../../project/model';
import type { Series } from '../../time/recording';
import type { Indicator, Physics, SolveOptions } from '../physics';
import type { PhasorPhysicsName } from './model';

/** The solution at one frequency, as plain data. */
export interface StoredWave<Data = unknown> {
  physics: PhasorPhysicsName;
  frequency: number;
  /** The background's; 0 for eddy currents. */
  wavenumber: number;
  mesh: Mesh;
  /** By cell, the polyhedron that it is part of; −1 for one that stands alone. */
  polygons?: Int32Array;
  scaling: Scaling;
  metresPerUnit: number;
  ground?: Plane;
  /** Those that are solved. Where surfaces show the inside, they show the side that comes first here. */
  regions: number[];
  /** Where the point sources are. */
  sources: Vec3[];
  /** Round the coils. */
  unmeshed?: Bounds;
  passes?: PassPicture[];
  /** Of a transient study, whose fields are real, and are not in `data` but on disk. */
  series?: Series;
  /** The solver's own: numbers, lists, objects, Float64Array and Int32Array. */
  data: Data;
}

/** Of a frequency study, in the order of its frequencies; a long one keeps only some. A transient study has one, with a series. */
export interface StoredWaves {
  frames: StoredWave[];
}

export interface SidedLocation extends Location {
  side: Side;
}

/** Gives a field's phasors by point, then component: three for a vector. `field` is one of the readouts, but no level. */
export interface WaveReader {
  /** The total field at points of one solved region. */
  inRegion(field: string, region: number, points: readonly Vec3[]): ComplexVector;
  /** The same at places in cells; in a polyhedron, from the interpolant. */
  inCells(field: string, places: readonly Location[]): ComplexVector;
  /** Its limits from solved sides of facets. A field that exists only on surfaces is read here too. */
  onFacets(field: string, places: readonly SidedLocation[]): ComplexVector;
  /** What the plane wave and the point sources give with no bodies, the ground's reflection included. */
  incident(field: string, points: readonly Vec3[]): ComplexVector;
  /**
   * F, where the pressure or the electric field, less the plane wave and its reflection, tends to F exp(ikr)/r, or in
   * the plane to F exp(ikr)/√r. r counts from the solver's origin, in its unit.
   */
  farField(directions: readonly Vec3[]): ComplexVector;
  dispose(): void;
}

export interface WaveSolution {
  /** Becomes the `data` of the stored solution. */
  data: unknown;
  polygons?: Int32Array;
  iterations: number;
  converged: boolean;
  /** In W, or W/m in the plane; exactly zero where nothing is lossy. */
  absorbedPower(): number;
  /** Of each voltage gap, while all are driven. */
  impedances?(): Complex[];
  warnings?: string[];
}

/** For one model at one frequency. */
export interface WaveSolver extends Pick<
  Physics<unknown>,
  'method' | 'isMeshed' | 'select' | 'singularities' | 'settle' | 'layoutOf' | 'forecast' | 'roughBytes'
> {
  /** The background's. */
  wavenumber: number;
  /** Of the background, in Ω or Pa·s/m: an intensity is |field|² over twice this. */
  impedance: number;
  /** Those that are solved. */
  regions: number[];
  sources: Vec3[];
  /** The real wavenumber that elements must resolve at a point of a solved region. */
  wavenumberAt(region: number, point: Vec3): number;
  /** The mesh size, in wavelengths, at which the method's order starts to converge. */
  readonly coarsestEdge: number;
  solve(mesh: Mesh, options: SolveOptions): WaveSolution;
  /** Of a solution's data. Real and imaginary parts each count as one. */
  indicators(mesh: Mesh, data: unknown): Indicator[];
  /** The data, read without the plane wave off the surfaces in the background, and in the incident field. */
  withoutPlaneWave(data: unknown): unknown;
}
