/** Conductors as terminals: the unknowns that all of a net's nodes share. */
import { Partition, remembered } from '../../algebra/collections';
import { BACKGROUND, GROUND, spaceDimension, type Face, type Mesh } from '../../mesh/mesh';
import { cuttingPlanes, placeText, type Scene } from '../../meshing/scene';
import { InputError, quoted } from '../../project/errors';
import { isOnPlane, oddPlanesOf } from '../scalar/planes';
import type { Regions, Terminal, Wiring } from '../scalar/problem';
import { selector } from '../selections';
import type { Conductor, ElectrostaticModel } from './model';
import { coulombs } from './problem';
import { evenCopiesOf } from './symmetry';

interface Net extends Terminal {
  /** The conductors that it joins; several if they touch. Its charge is that of the part that is solved. */
  conductors: number[];
}

export interface Circuit extends Wiring {
  terminals: Net[];
  /** The conductors that reach an odd plane, which holds them at 0 V. */
  onOddPlanes: ReadonlySet<number>;
}

/** Such a conductor is one with its image, whose voltage and charge are the opposite of its own. */
function conductorsOnOddPlanes(
  { physics: { conductors } }: ElectrostaticModel,
  scene: Scene,
  mesh: Mesh,
  netsOf: (face: Face) => number[],
): Set<number> {
  const found = new Set<number>();
  const nets = mesh.faces.map((face) => netsOf(face).filter((net) => net < conductors.length));
  for (const plane of oddPlanesOf(scene)) {
    for (const { corners, tag } of mesh.facets) {
      const vertex = corners.find((corner) => isOnPlane(plane, mesh.points[corner]));
      if (vertex === undefined) continue;
      for (const net of nets[tag]) {
        const { name, place, voltage, charge } = conductors[net];
        if (voltage || charge)
          throw new InputError(
            place,
            `${quoted(name)} reaches the odd plane ${plane.place} at ${placeText(scene, mesh.points[vertex])}, so it must be at 0 V, or float with no charge`,
          );
        found.add(net);
      }
    }
  }
  return found;
}

/** Joins the conductors that touch, of which the last stands for the planes at 0 V. */
function contacts(
  conductors: readonly Conductor[],
  scene: Scene,
  mesh: Mesh,
  netsOf: (face: Face) => number[],
): Partition {
  const ground = conductors.length;
  const joined = new Partition(ground + 1);
  const owners = new Map<number, number>();
  const touch = (vertex: number, net: number): void => {
    const other = remembered(owners, vertex, () => net);
    if (other === net) return;
    const [first, second] = [Math.min(net, other), Math.max(net, other)].map((index) => conductors[index]);
    if (first.voltage === undefined || first.voltage !== (second ? second.voltage : 0)) {
      const pair = `${quoted(first.name)} and ${second ? quoted(second.name) : 'the ground plane'}`;
      const cause =
        first.voltage === undefined || second?.charge !== undefined
          ? 'but one of them floats'
          : 'at different voltages';
      throw new InputError(
        (second ?? first).place,
        `the conductors ${pair} touch, ${cause}, at ${placeText(scene, mesh.points[vertex])}. Part them, or make them one net.`,
      );
    }
    joined.join([net, other]);
  };
  const nets = mesh.faces.map(netsOf);
  const planes = cuttingPlanes(scene).filter(({ sign }) => sign < 0);
  for (const { corners, tag } of mesh.facets) {
    for (const vertex of corners) {
      for (const net of nets[tag]) touch(vertex, net);
      if (planes.some((plane) => isOnPlane(plane, mesh.points[vertex]))) touch(vertex, ground);
    }
  }
  return joined;
}

/** Every part of a bounded model needs a voltage somewhere, or its potential is free to shift. */
function checkReference(mesh: Mesh, regions: Regions, wiring: Wiring): void {
  const ids = [...regions.keys()];
  const linked = new Partition(ids.length + wiring.terminals.length);
  for (const face of mesh.faces) {
    const [sides, terminal] = [
      [face.back, face.front].map((region) => ids.indexOf(region)),
      wiring.terminalOf(face),
    ];
    linked.join([
      ...sides.filter((index) => index >= 0),
      ...(terminal === undefined ? [] : [ids.length + terminal]),
    ]);
  }
  const held = wiring.terminals.flatMap(({ voltage }, terminal) =>
    voltage === undefined ? [] : [ids.length + terminal],
  );
  const anchors = new Set(
    [...held, ...(regions.has(BACKGROUND) ? [ids.indexOf(BACKGROUND)] : [])].map((index) =>
      linked.find(index),
    ),
  );
  const adrift = regions.get(ids.find((_, index) => !anchors.has(linked.find(index))) ?? NaN);
  if (adrift)
    throw new InputError(
      adrift.place,
      `the potential in ${adrift.label} has no reference: hold a conductor that it touches at a voltage`,
    );
}

/** `surfaces` has all faces, also those between obstacles. */
export function wire(model: ElectrostaticModel, scene: Scene, regions: Regions, surfaces: Mesh): Circuit {
  const { conductors: given, exterior } = model.physics;
  const selectors = given.map(({ on }) => selector(model.bodies, on));
  const isOnGround = (face: Face): boolean => face.back === GROUND || face.front === GROUND;
  const netsOf = (face: Face): number[] =>
    [...selectors.keys()]
      .filter((net) => selectors[net](face))
      .concat(isOnGround(face) ? [given.length] : []);
  const onOddPlanes = conductorsOnOddPlanes(model, scene, surfaces, netsOf);
  const conductors = given.map((conductor, net): Conductor =>
    onOddPlanes.has(net) ? { ...conductor, voltage: 0, charge: undefined } : conductor,
  );
  const joined = contacts(conductors, scene, surfaces, netsOf);
  const terminals: Net[] = [];
  const byRoot = new Map<number, number>();
  const terminalOfNet = (net: number): number =>
    remembered(byRoot, joined.find(net), () => {
      const { voltage, charge = 0 } = conductors[net] ?? { voltage: 0 };
      const members = [...conductors.keys()].filter((other) => joined.find(other) === joined.find(net));
      return (
        terminals.push({
          conductors: members,
          voltage,
          charge: charge / (evenCopiesOf(scene) * coulombs({ model, scene })),
          grounded: joined.find(net) === joined.find(conductors.length),
        }) - 1
      );
    });
  for (const net of conductors.keys()) terminalOfNet(net);
  const hasGround = cuttingPlanes(scene).some(({ sign }) => sign < 0);
  if (hasGround) terminalOfNet(conductors.length);
  // In the plane u∞ floats, so that no charge goes to infinity; with no voltage to float against, it is the reference.
  const hasInfinity = spaceDimension(scene) === 2 && exterior && !hasGround;
  const voltage = terminals.some((terminal) => terminal.voltage !== undefined) ? undefined : 0;
  const infinity = hasInfinity
    ? terminals.push({ conductors: [], voltage, charge: 0, grounded: false }) - 1
    : undefined;
  const known = new Map<Face, number[]>();
  const wiring: Circuit = {
    terminals,
    infinity,
    onOddPlanes,
    terminalOf: (face) => remembered(known, face, () => netsOf(face).map(terminalOfNet))[0],
  };

  const exposed = new Set(
    surfaces.faces
      .filter(({ back, front }) => regions.has(back) || regions.has(front))
      .map(wiring.terminalOf),
  );
  const hidden = conductors.find((_, net) => !exposed.has(terminalOfNet(net)));
  if (hidden)
    throw new InputError(
      `${hidden.place}.on`,
      `the selection is empty: no part of ${quoted(hidden.name)} faces a region that is solved`,
    );
  checkReference(surfaces, regions, wiring);
  return wiring;
}
