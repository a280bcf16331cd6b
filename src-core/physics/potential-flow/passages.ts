/** What each face is to a potential flow, and whether the flow can get anywhere. */
import { Partition, remembered } from '../../algebra/collections';
import { BACKGROUND, ENCLOSED, SIDES, type Face, type Mesh } from '../../mesh/mesh';
import { placeText, type Scene } from '../../meshing/scene';
import { InputError, quoted } from '../../project/errors';
import type { Selection } from '../../project/model';
import { selectionText } from '../../project/resolve/model';
import { checkSelections, coverageOf } from '../selections';
import type { TransportModel } from '../transport/model';
import type { Opening, PotentialFlow } from './model';
import { FLOW_PLACE } from './resolve';

/** Of a face that has fluid on some side. Through an `open` one the stream passes to the background. */
export type Role = 'inlet' | 'outlet' | 'open' | 'wall' | 'within';

interface Claim {
  opening: Opening;
  selection: Selection;
  body: number;
  covers(face: Face): boolean;
}

export class Passages {
  readonly flow: PotentialFlow;
  private readonly claims: Claim[];
  private readonly known = new WeakMap<Face, Claim[]>();

  constructor(
    readonly model: TransportModel,
    readonly scene: Scene,
  ) {
    const { bodies, physics } = model;
    this.flow = physics.flow!;
    this.claims = this.flow.openings.flatMap((opening) =>
      opening.on.map((selection): Claim => {
        const { body, covers } = coverageOf(bodies, selection, this.isFluid);
        return { opening, selection, body, covers: (face) => !face.onAxis && covers(face) };
      }),
    );
  }

  readonly isFluid = (region: number): boolean => {
    const material = this.model.bodies[region]?.material;
    return typeof material === 'object' && !!material.isFluid;
  };

  /** Whether the flow passes through a region. Beyond the fluid, a stream carries nothing. */
  readonly isPassed = (region: number): boolean =>
    this.isFluid(region) ||
    (!!this.flow.stream &&
      (region === BACKGROUND || region === ENCLOSED || this.model.bodies[region]?.material === 'background'));

  openingOn(face: Face): Opening | undefined {
    return this.claimsOn(face)[0]?.opening;
  }

  roleOf(face: Face): Role {
    const opening = this.openingOn(face);
    if (opening) return opening.speed ? 'inlet' : 'outlet';
    if (SIDES.every((side) => this.isFluid(face[side]))) return 'within';
    return !face.onAxis && SIDES.every((side) => this.isPassed(face[side])) ? 'open' : 'wall';
  }

  /** `surfaces` has all faces, also those that bound nothing which is solved. */
  checkOpenings(surfaces: Mesh): void {
    const selections = this.claims.map(({ selection }) => selection);
    checkSelections(this.model, selections, surfaces);
    const idle = this.claims.find(({ covers }) => !surfaces.faces.some(covers));
    if (idle)
      throw new InputError(
        idle.selection.place,
        `the selection is empty: no part of ${quoted(selectionText(idle.selection))} bounds the fluid`,
      );
    for (const face of surfaces.faces) {
      this.checkOpening(face);
      const [around, body] = [Math.min(face.back, face.front), Math.max(face.back, face.front)];
      const isBare = around === BACKGROUND && body >= 0 && !this.model.bodies[body].material && !face.onAxis;
      if (isBare && this.flow.stream && !this.model.physics.exterior)
        throw new InputError(
          this.model.bodies[body].place,
          `${quoted(this.model.bodies[body].name)} lies in the stream beyond the fluid, where a bounded model has no surfaces. Draw the fluid round it, or solve the exterior too.`,
        );
    }
  }

  /** The vertices of the parts of the fluid that reach no outlet and no stream. Nothing may enter those. */
  stagnant(mesh: Mesh): Set<number> {
    const outside = mesh.points.length;
    const parts = new Partition(outside + 1);
    for (const { corners, tag } of mesh.cells) if (this.isPassed(tag)) parts.join(corners);
    const inlets = mesh.facets.filter(({ corners, tag }) => {
      const face = mesh.faces[tag];
      const isInStream = !!this.flow.stream && SIDES.some((side) => face[side] === BACKGROUND);
      if (isInStream || this.roleOf(face) === 'outlet') parts.join([outside, ...corners]);
      return this.roleOf(face) === 'inlet';
    });
    const isShut = (vertex: number): boolean => parts.find(vertex) !== parts.find(outside);
    const blocked = inlets.find(({ corners }) => isShut(corners[0]));
    if (blocked)
      throw new InputError(
        this.openingOn(mesh.faces[blocked.tag])!.place,
        `what enters at ${placeText(this.scene, mesh.points[blocked.corners[0]])} finds no way out`,
      );
    const moving = new Set(mesh.cells.flatMap(({ corners, tag }) => (isShut(corners[0]) ? [] : tag)));
    const still = this.model.bodies.find((_, body) => this.isFluid(body) && !moving.has(body));
    if (still)
      throw new InputError(
        FLOW_PLACE,
        `does not reach ${quoted(still.name)}. Give that an inlet and an outlet, or no velocity.`,
      );
    return new Set([...mesh.points.keys()].filter(isShut));
  }

  /** A sheet has one value on both sides, and so cannot hold the jump of φ that a wall has. */
  warnings(): string[] {
    return this.scene.pieces.flatMap(({ sheet, label }) =>
      sheet ? `The potential flow passes through ${label}, which is a sheet. A wall needs a thickness.` : [],
    );
  }

  /** A face's condition overrides its body's. */
  private claimsOn(face: Face): Claim[] {
    return remembered(this.known, face, () => {
      const found = this.claims.filter(({ covers }) => covers(face));
      const byName = found.filter(({ selection }) => selection.face !== undefined);
      return found.filter((own) => byName.includes(own) || !byName.some(({ body }) => body === own.body));
    });
  }

  private checkOpening(face: Face): void {
    const [first, ...others] = this.claimsOn(face);
    if (!first) return;
    const refuse = ({ selection }: Claim, reason: string): never => {
      throw new InputError(selection.place, `${quoted(selectionText(selection))} ${reason}`);
    };
    const rival = others.find(({ opening }) => opening !== first.opening);
    if (rival) refuse(rival, `already has a condition, ${first.opening.place}`);
    if (SIDES.every((side) => typeof this.model.bodies[face[side]]?.material === 'object'))
      refuse(first, 'has a material on both sides, but the fluid can enter and leave only at its ends');
    if (SIDES.every((side) => this.isPassed(face[side])))
      refuse(first, 'lies open to the stream, in which an inlet can be only on an obstacle');
  }
}
