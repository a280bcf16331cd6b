/** The outputs of a line, with the layers and joints that they read. */
import { range } from '../../../algebra/collections';
import { InputError, listed, quoted } from '../../../project/errors';
import type { Evaluator } from '../../../project/expressions/evaluator';
import { formatPoint, formatShort } from '../../../project/format-number';
import type { Selection } from '../../../project/model';
import { resolveOutputRequest, selectionText } from '../../../project/resolve/model';
import { suggestion } from '../../../project/suggest';
import type { Project } from '../../declarations';
import { selectBodies } from '../../scalar/resolve';
import {
  coefficientOf,
  inside,
  LINE_OUTPUTS,
  type LayerEnd,
  type LineOutput,
  type LinePhysics,
  type LinePoint,
} from '../model';
import { jointOf, type Places } from './places';
import { refuseKeys } from './values';

type Input = NonNullable<Project['outputs']>[number];

const SIDES = ['left', 'right'];

/** Whether a field may differ on the two sides of an inner joint. */
function jumps(
  field: string,
  joint: number,
  { media, stations, halfOrder }: LinePhysics,
  places: Places,
): boolean {
  const here = stations.filter((own) => own.joint === joint);
  const sides = [joint - 1, joint].map((k) => {
    const layer = places.layers[k];
    return { medium: media[layer.body], x: inside(layer, places.joints[joint]) };
  });
  const differ = ([a, b]: number[]): boolean => Math.abs(a - b) > 1e-12 * Math.abs(a);
  const changes = (test: number, trial: number): boolean =>
    sides.some(({ medium }) => medium.terms.some(({ value }) => value.uses.size))
      ? sides[0].medium !== sides[1].medium
      : differ(sides.map(({ medium, x }) => coefficientOf(medium, test, trial, x)));
  const acts = (derivative: number): boolean => here.some((own) => own.derivative === derivative);
  switch (field) {
    case 'gradient':
    case 'electricField':
      return halfOrder === 1 && (acts(0) || changes(1, 1) || changes(1, 0));
    case 'heatFlux':
      return acts(0);
    case 'shear':
      return acts(0) || changes(1, 1);
    case 'moment':
      return acts(1);
    case 'bendingStress':
      return acts(1) || differ(sides.map(({ medium, x }) => medium.stressPerMoment!.at(x, 0, 0)));
    default:
      return here.some(({ jump }) => jump);
  }
}

export class OutputResolver {
  constructor(
    private readonly physics: LinePhysics,
    private readonly places: Places,
    private readonly values: Evaluator,
    private readonly fields: readonly string[],
  ) {}

  resolve(input: Input, place: string): LineOutput {
    const { physics, places, values } = this;
    const request = resolveOutputRequest(input, place, values);
    refuseKeys(input, place, 'part' in input && input.part === 'scattered' ? ['part'] : ['species']);
    const { type } = input;
    const offered = LINE_OUTPUTS[physics.type];
    const refusal = new InputError(
      `${place}.type`,
      `${quoted(type)} is not available on a line.${suggestion('', offered)}`,
    );
    if (!offered.includes(type)) throw refusal;
    const on = `${place}.on`;
    switch (type) {
      case 'probe':
        return { ...request, type, field: this.fieldOf(input, place), points: this.pointsOf(input, place) };
      case 'maximum': {
        const selected = input.on === undefined ? undefined : places.select(input.on, on);
        const layers = this.layersOf(selected?.filter(({ face }) => face === undefined));
        const faces = (selected ?? []).flatMap((own) => (own.face === undefined ? [] : places.endsOf(own)));
        const field = this.fieldOf(input, place, [...layers, ...faces.map(({ layer }) => layer)]);
        const ofConductors = [...faces, ...layers.flatMap((layer) => [0, 1].map((end) => ({ layer, end })))]
          .filter(({ layer }) => physics.conducting?.includes(layer))
          .map(({ layer, end }) => ({ layer: layer + 2 * end - 1, end: 1 - end }));
        const beyond = [...ofConductors, ...(selected ? [] : [{ layer: places.layers.length, end: 0 }])];
        const ends = [...faces, ...beyond.filter(({ layer }) => layer >= 0 && layer < this.layerCount)];
        return { ...request, type, field, layers, ends };
      }
      case 'flux':
      case 'heatFlow':
        if (physics.halfOrder > 1) throw new InputError(place, 'a flux is for equations of the second order');
        return { ...request, type, ends: this.surfaceOf(places.select(input.on, on)) };
      case 'integral':
      case 'error': {
        const selected = input.on === undefined ? undefined : places.select(input.on, on);
        const layers = this.layersOf(selected && selectBodies(selected, 'it is taken over whole bodies'));
        if (type === 'integral') return { ...request, type, layers };
        const exact = values.spatial(input.exact, `${place}.exact`);
        return { ...request, type, layers, exact, norm: input.norm ?? 'L2' };
      }
      case 'charge':
        return { ...request, type, ...this.chargedBy(input.on, on) };
      case 'reaction':
      case 'reactionMoment':
        return { ...request, type, joints: this.supportsOf(input.on, on, Number(type === 'reactionMoment')) };
      case 'capacitanceMatrix':
        if (!physics.nets!.length) throw new InputError(place, 'a capacitance matrix needs a conductor');
        return { ...request, type };
      case 'energy':
        return { ...request, type };
      default:
        throw refusal;
    }
  }

  /** With the exterior, if there is one. */
  private get layerCount(): number {
    return this.places.layers.length + Number(this.physics.stations.some(({ isExterior }) => isExterior));
  }

  private fieldOf({ field }: { field: string }, place: string, layers: readonly number[] = []): string {
    if (!this.fields.includes(field))
      throw new InputError(
        `${place}.field`,
        `${quoted(field)} is a field of another physics.${suggestion('', this.fields)}`,
      );
    const { places, physics } = this;
    const bare = layers
      .map((k) => places.layers[k].body)
      .find((body) => !physics.media[body].stressPerMoment);
    if (field === 'bendingStress' && bare !== undefined)
      throw new InputError(
        `${place}.field`,
        `the stress needs a "section", or a "secondMoment" and a "fibreDistance", which ${quoted(places.bodies[bare].name)} lacks`,
      );
    return field;
  }

  private pointsOf(input: Input & { type: 'probe' }, place: string): LinePoint[] {
    const [{ places, physics, values }, { side, field }] = [this, input];
    const names = places.bodies.map(({ name }) => name);
    if (side !== undefined && ![...names, ...SIDES].includes(side))
      throw new InputError(
        `${place}.side`,
        `there is no body ${quoted(side)}.${suggestion(side, [...names, ...SIDES])}`,
      );
    return input.points.map((point, k) => {
      const own = `${place}.points[${k}]`;
      const [x] = values.vector(point, own, 'length');
      const [touched, last] = [places.around(x), places.layers.length];
      const solved = touched.filter((layer) => !physics.conducting?.includes(layer));
      const isAtRim = places.isAtEnd(x) && (side === 'right' || (!solved.length && side === undefined));
      if (this.layerCount > last && (isAtRim || (!touched.length && x > places.joints[last])))
        return { label: formatPoint([x]), x, layer: last };
      const around = solved.length && side === undefined ? solved : touched;
      if (!around.length) {
        const [from, to] = [places.joints[0], places.joints.at(-1)!].map((end) => formatShort(end, 10));
        throw new InputError(
          own,
          `${formatPoint([x])} is outside the line, which runs from ${from} to ${to}`,
        );
      }
      const owners = around.map((layer) => names[places.layers[layer].body]);
      const choices = owners[0] === owners[1] ? SIDES : owners;
      const byName = owners[0] !== owners[1] && names.includes(side!);
      const chosen = around.length < 2 ? 0 : (byName ? owners : SIDES).indexOf(side!);
      this.fieldOf(input, place, chosen < 0 ? around : [around[chosen]]);
      if (chosen < 0 && jumps(field, around[1], physics, places))
        throw new InputError(own, `is where the field jumps: choose a "side" from ${listed(choices)}`);
      return { label: formatPoint([x]), x, layer: around[Math.max(0, chosen)] };
    });
  }

  /** All, if nothing is selected. */
  private layersOf(selections: readonly Selection[] | undefined): number[] {
    const { places } = this;
    if (!selections) return range(places.layers.length);
    return [...new Set(selections.flatMap(({ body }) => places.layersOf(body)))];
  }

  /** A body that does not reach an end of the line stands for all its surface. */
  private surfaceOf(selections: readonly Selection[]): LayerEnd[] {
    const ends = selections.flatMap((selection) => {
      const own = this.places.endsOf(selection);
      return own.length ? own : this.places.surfaceOf(selection.body);
    });
    return [...new Map(ends.map((own) => [2 * own.layer + own.end, own])).values()];
  }

  private isBody(text: string): boolean {
    return this.places.bodies.some(({ name }) => name === text);
  }

  /** The charge of a conductor, or that within a dielectric. */
  private chargedBy(on: string | string[], place: string): { layers: number[]; joints: number[] } {
    const [{ places }, nets] = [this, this.physics.nets!];
    const [layers, joints] = [new Set<number>(), new Set<number>()];
    for (const text of [on].flat()) {
      const net = nets.find(({ name }) => name === text && !this.isBody(text));
      const [selection] = net ? [] : places.select(text, place);
      if (selection?.face === undefined && selection) {
        const surface = places.surfaceOf(selection.body).map(jointOf);
        const conducts = places
          .layersOf(selection.body)
          .every((layer) => this.physics.conducting!.includes(layer));
        if (conducts)
          surface.filter((joint) => !places.isCentre(joint)).forEach((joint) => joints.add(joint));
        else places.layersOf(selection.body).forEach((layer) => layers.add(layer));
        continue;
      }
      for (const joint of net?.joints ?? places.endsOf(selection).map(jointOf)) {
        if (!nets.some((own) => own.joints.includes(joint)))
          throw new InputError(place, `${quoted(text)} is no conductor, and so has no free charge`);
        joints.add(joint);
      }
    }
    return { layers: [...layers], joints: [...joints] };
  }

  /** A body stands for all the supports on it. */
  private supportsOf(on: string | string[], place: string, derivative: number): number[] {
    const { places } = this;
    const supports = this.physics.stations.filter(
      (own) => own.derivative === derivative && (own.value !== undefined || own.spring !== undefined),
    );
    const joints = [on].flat().flatMap((text) => {
      const named = this.isBody(text) ? [] : this.physics.stations.filter(({ name }) => name === text);
      const [selection] = named.length ? [] : places.select(text, place);
      const reached = !selection
        ? named.map(({ joint }) => joint)
        : selection.face === undefined
          ? places.layersOf(selection.body).flatMap((layer) => [layer, layer + 1])
          : places.endsOf(selection).map(jointOf);
      const own = reached.filter((joint) => supports.some((support) => support.joint === joint));
      if (own.length) return own;
      throw new InputError(
        place,
        `no support holds the ${derivative ? 'slope' : 'deflection'} of ${quoted(selection ? selectionText(selection) : text)}`,
      );
    });
    return [...new Set(joints)];
  }
}
