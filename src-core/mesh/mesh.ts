/** Meshes of quadratic simplices, in the solver's coordinates. They conform, but for seams and patches. */
import { groupBy } from '../algebra/collections';
import type { OwnPolyhedron } from '../geometry/forms';
import type { Surface } from '../geometry/surfaces';
import { add, distance, midpoint, sub, ZERO, type Vec3 } from '../geometry/vec3';

/** Regions are the indices of bodies, and these. */
export const BACKGROUND = -1;
/** The background within an artificial boundary. */
export const ENCLOSED = -2;
/** Beyond a plane at 0 V: the ground plane, or an odd symmetry plane. */
export const GROUND = -3;
/** Beyond an even symmetry plane. */
export const MIRRORED = -4;

export const isCutAway = (region: number): boolean => region === GROUND || region === MIRRORED;

export interface Simplex {
  corners: number[];
  /** A facet's face, or a cell's region. */
  tag: number;
  /** Set where refinements are compared: the simplex that it was cut from, and its corners' coordinates in that. */
  origin?: { root: number; corners: number[][] };
  /** Shared by the tetrahedra of an imported or merged polyhedron, and by their descendants. */
  polyhedron?: OwnPolyhedron;
}

export type Side = 'back' | 'front';
export const SIDES: readonly Side[] = ['back', 'front'];

/** Facets between the same two regions and with the same names. Their normals point from `back` to `front`. */
export interface Face {
  back: number;
  front: number;
  /** The sheet body that it belongs to. */
  sheet?: number;
  names: { body: number; name: string }[];
  surface?: Surface;
  /** Surfaces on which the face's own boundary may lie. */
  rims?: Surface[];
  /** The index of the symmetry plane that it lies in. */
  inPlane?: number;
  /** Set where the axis of an axisymmetric model closes a region. It has no area. */
  onAxis?: boolean;
  /** Set on a seam, where each side has facets of its own: the side that these bound. */
  only?: Side;
}

/**
 * What a quartic shape adds to the quadratic one, on an edge ab or a facet abc:
 * λaλb (c₀t + c₁t²) with t = λa − λb, or λaλbλc (c₀ + c₁(λa − λc) + c₂(λb − λc)).
 */
export interface Ripple {
  corners: number[];
  coefficients: Vec3[];
}

/** Whether a face is only where a symmetry plane cuts a region, and so no surface of the whole model. */
export const isCutFace = ({ inPlane, sheet }: Face): boolean => inPlane !== undefined && sheet === undefined;

export interface Mesh {
  dimension: number;
  /** Whether it stands for its revolution about the line x = 0. */
  revolved?: boolean;
  points: Vec3[];
  /** For each curved edge, by `edgeKey`: from the middle of its chord to its node. */
  bulges: Map<number, Vec3>;
  /** By the `edgeKey` of their first two corners. Only a mesh that is refined no further has them. */
  ripples?: Map<number, Ripple[]>;
  /** Triangles in space, segments in the plane. A segment's normal is on its right. */
  facets: Simplex[];
  faces: Face[];
  /** Only in regions that are solved by finite elements. Of either orientation. */
  cells: Simplex[];
}

export const MAX_POINTS = 2 ** 26;

export const edgeKey = (a: number, b: number): number => (a < b ? a * MAX_POINTS + b : b * MAX_POINTS + a);
export const edgeEnds = (key: number): [number, number] => [Math.floor(key / MAX_POINTS), key % MAX_POINTS];
export const simplexKey = (corners: readonly number[]): string => corners.toSorted((a, b) => a - b).join(' ');

/** The edges of a simplex, by its number of corners, in the order of its nodes (Gmsh's). */
export const EDGES: readonly (readonly (readonly [number, number])[])[] = [
  [],
  [],
  [[0, 1]],
  [
    [0, 1],
    [1, 2],
    [2, 0],
  ],
  [
    [0, 1],
    [1, 2],
    [2, 0],
    [3, 0],
    [3, 2],
    [3, 1],
  ],
];

export function edgesOf(corners: readonly number[]): number[] {
  return EDGES[corners.length].map(([i, j]) => edgeKey(corners[i], corners[j]));
}

/** The simplices opposite each corner. */
export function sidesOf(corners: readonly number[]): number[][] {
  return corners.map((_, opposite) => corners.filter((__, k) => k !== opposite));
}

export function flipped([a, b, ...rest]: readonly number[]): number[] {
  return [b, a, ...rest];
}

export function emptyMesh(dimension: number): Mesh {
  return { dimension, points: [], bulges: new Map(), facets: [], faces: [], cells: [] };
}

export interface Geometry {
  points: readonly Vec3[];
  bulges: ReadonlyMap<number, Vec3>;
  ripples?: ReadonlyMap<number, Ripple[]>;
}

/** What lengths and areas at a point are multiplied by: the circumference, in a body of revolution. */
export const ringLength = ({ revolved }: Pick<Mesh, 'revolved'>, point: Vec3): number =>
  revolved ? 2 * Math.PI * point[0] : 1;

/** Of the space that the field fills. */
export const spaceDimension = ({ dimension, revolved }: Pick<Mesh, 'dimension' | 'revolved'>): number =>
  revolved ? 3 : dimension;

export function ripplesByEdge(ripples: readonly Ripple[]): Map<number, Ripple[]> {
  return groupBy(ripples, ({ corners: [a, b] }) => edgeKey(a, b));
}

export function edgeLength({ points }: Geometry, key: number): number {
  const [a, b] = edgeEnds(key);
  return distance(points[a], points[b]);
}

export function longestEdge(mesh: Geometry, corners: readonly number[]): number {
  return Math.max(...edgesOf(corners).map((key) => edgeLength(mesh, key)));
}

export function edgeNode({ points, bulges }: Geometry, key: number): Vec3 {
  const [a, b] = edgeEnds(key);
  return add(midpoint(points[a], points[b]), bulges.get(key) ?? ZERO);
}

/** Puts an edge's node at `node`. A bulge of round-off is dropped, so that flat panels stay flat. */
export function bendEdge(mesh: Pick<Mesh, 'points' | 'bulges'>, key: number, node: Vec3): void {
  const [from, to] = edgeEnds(key).map((end) => mesh.points[end]);
  const middle = midpoint(from, to);
  if (distance(node, middle) > 1e-10 * distance(from, to) + 1e-15) mesh.bulges.set(key, sub(node, middle));
  else mesh.bulges.delete(key);
}

/** Corners, then the nodes of the edges. */
export function nodesOf(mesh: Geometry, corners: readonly number[]): Vec3[] {
  return [
    ...corners.map((corner) => mesh.points[corner]),
    ...edgesOf(corners).map((key) => edgeNode(mesh, key)),
  ];
}

/** The sides whose regions a face's facets bound. */
export function sidesBounded({ only }: Face): readonly Side[] {
  return only ? [only] : SIDES;
}

/** Whether a face is part of a body's surface. */
export function belongsTo(face: Face, body: number): boolean {
  return face.sheet === body || (face.back === body) !== (face.front === body);
}

/** `polygons` tells, by cell, which one it is part of, or −1. */
export function elementCount({ cells }: Mesh, polygons?: Int32Array): number {
  return polygons ? new Set(polygons.map((own, cell) => (own < 0 ? -1 - cell : own))).size : cells.length;
}
