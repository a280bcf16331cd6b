/** ASCII DXF of any release: the curves of its model space by layer, with blocks written out. */
import { range, remembered } from '../../algebra/collections';
import { compose, IDENTITY, rotation, scaling, translation, type Affine } from '../../geometry/affine';
import { boundsOf, diagonalOf, extentOf, unionOf } from '../../geometry/bounds';
import { mapCurve, pointAt, subcurve, type Curve } from '../../geometry/curves';
import { AXES, scale, ZERO } from '../../geometry/vec3';
import { quoted } from '../../project/errors';
import { FormatError } from '../byte-reader';
import { checkCount } from '../capacity';
import { extensionOf } from '../read-mesh';
import { counted, numberAt } from '../text';
import { objectFrame, outlineOf, type Remark } from './entities';
import { readSections, type DxfRecord } from './records';
import { SPLINE_TOLERANCE } from './splines';

export const DXF_EXTENSION = '.dxf';

export const isDxfFile = (name: string): boolean => extensionOf(name) === DXF_EXTENSION;

export interface DxfDrawing {
  /** In the plane z = 0. */
  layers: { name: string; entities: number; curves: Curve[] }[];
  /** Of the entities that were read, by type. */
  counts: Map<string, number>;
  /** If it declares a unit. */
  metresPerUnit?: number;
  notes: string[];
}

/** By the value of $INSUNITS; 0 is none. */
const METRES = [
  0,
  0.0254,
  0.3048,
  1609.344,
  1e-3,
  1e-2,
  1,
  1e3,
  2.54e-8,
  2.54e-5,
  0.9144,
  1e-10,
  1e-9,
  1e-6,
  0.1,
  10,
  100,
  1e9,
  1.495978707e11,
  9.4607304725808e15,
  3.0856775814914e16,
  1200 / 3937,
  100 / 3937,
  3600 / 3937,
  6336000 / 3937,
];

const MAX_NESTING = 32;

/** What is no part of any shape. */
const ANNOTATIONS = new Set(
  `TEXT MTEXT ATTRIB ATTDEF DIMENSION ARC_DIMENSION LEADER MLEADER MULTILEADER TOLERANCE ACAD_TABLE POINT
   VIEWPORT IMAGE WIPEOUT XLINE RAY OLE2FRAME`.split(/\s+/),
);

const REMARKS: Record<Remark, (count: number) => string> = {
  approximated: (count) =>
    `Followed ${counted(count, 'spline')} of high degree or with weights by cubics, within ${SPLINE_TOLERANCE.toExponential()} of the size of each.`,
  fitted: (count) => `Drew ${counted(count, 'spline')} through fit points, since control points are missing.`,
  wide: (count) => `Left out the width of ${counted(count, 'polyline')}, and kept the centre line.`,
};

function tally<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

function inQuarters(curve: Curve): Curve[] {
  if (curve.kind !== 'arc') return [curve];
  const count = Math.ceil((curve.end - curve.start) / (Math.PI / 2) - 1e-9);
  return range(count).map((k) => subcurve(curve, k / count, (k + 1) / count));
}

class Collector {
  readonly layers = new Map<string, DxfDrawing['layers'][number]>();
  readonly counts = new Map<string, number>();
  private readonly annotations = new Map<string, number>();
  private readonly unread = new Map<string, number>();
  private readonly remarks = new Map<Remark, number>();
  private readonly blocks: Map<string | undefined, DxfRecord>;
  /** By name in capitals, as DXF compares them. */
  private readonly hidden: Set<string | undefined>;
  /** Curves and block references, and their pairs, with blocks written out. */
  private items = 0;
  private pairs = 0;

  constructor(sections: Map<string, DxfRecord>) {
    const nameOf = (record: DxfRecord) => record.text(2)?.toUpperCase();
    this.blocks = new Map(sections.get('BLOCKS')?.members.map((block) => [nameOf(block), block]));
    const isFrozenOrOff = (layer: DxfRecord) => layer.number(70, 0) & 1 || layer.number(62, 0) < 0;
    const tables = sections.get('TABLES')?.members ?? [];
    this.hidden = new Set(tables.filter((own) => own.type === 'LAYER' && isFrozenOrOff(own)).map(nameOf));
  }

  /** In a block, what is on layer 0 takes the layer of the reference. */
  add(record: DxfRecord, frame: Affine, outerLayer: string, depth: number): void {
    const own = record.text(8) || '0';
    const name = own === '0' ? outerLayer : own;
    this.spend(1, record);
    if (ANNOTATIONS.has(record.type)) return tally(this.annotations, record.type);
    if (record.number(67, 0) === 1) return tally(this.annotations, 'in paper space');
    if (record.number(60, 0) === 1) return tally(this.annotations, 'invisible');
    if (record.type === 'INSERT') return this.insert(record, frame, name, depth);
    const outline = outlineOf(record);
    if (!outline) return tally(this.unread, record.type === 'POLYLINE' ? 'POLYLINE mesh' : record.type);
    const layer = remembered(this.layers, name.toUpperCase(), () => ({ name, entities: 0, curves: [] }));
    checkCount(this.layers.size, 'groups');
    const curves = outline.curves.flatMap(inQuarters);
    this.spend(Math.max(0, curves.length - 1));
    for (const curve of curves) layer.curves.push(mapCurve(frame, curve));
    layer.entities++;
    tally(this.counts, record.type);
    if (outline.remark) tally(this.remarks, outline.remark);
  }

  notes(): string[] {
    const list = (counts: Map<string, number>): string =>
      [...counts].map(([type, count]) => `${count} ${type.slice(0, 60)}`).join(', ');
    return [
      ...(this.unread.size ? [`Left out what cannot be read: ${list(this.unread)}.`] : []),
      ...(this.annotations.size ? [`Skipped what is no part of a shape: ${list(this.annotations)}.`] : []),
      ...[...this.remarks].map(([remark, count]) => REMARKS[remark](count)),
      ...[...this.layers]
        .filter(([key]) => this.hidden.has(key))
        .map(([, { name }]) => `The layer ${quoted(name)} is hidden in the drawing, but was read.`),
    ];
  }

  private spend(items: number, read?: DxfRecord): void {
    checkCount((this.items += items), 'curves');
    const records = read?.type === 'POLYLINE' ? [read, ...read.members] : read ? [read] : [];
    for (const { pairs } of records) checkCount((this.pairs += pairs.length + 1), 'group codes');
  }

  private insert(record: DxfRecord, outer: Affine, layer: string, depth: number): void {
    const name = record.text(2) ?? '';
    const block =
      this.blocks.get(name.toUpperCase()) ??
      record.fail(`names the block ${quoted(name)}, which is not there`);
    if (depth > MAX_NESTING)
      record.fail(
        `puts the block ${quoted(name)} inside itself, or deeper than the limit of ${MAX_NESTING} blocks`,
      );
    if (block.number(70, 0) & 4) return tally(this.unread, `reference to the file ${quoted(name)}`);
    this.spend(0, block);
    const turn = rotation({ axis: AXES[2], degrees: record.number(50, 0) });
    const placed = compose(outer, objectFrame(record), translation(record.point(10, ZERO)), turn);
    const sized = compose(
      scaling([record.number(41, 1), record.number(42, 1), record.number(43, 1)]),
      translation(scale(block.point(10, ZERO), -1)),
    );
    const [columns, rows] = [70, 71].map((code) => Math.max(1, Math.floor(record.number(code, 1))));
    const [across, up] = [44, 45].map((code) => record.number(code, 0));
    this.spend(columns * rows - 1);
    for (const k of range(columns * rows)) {
      const [x, y] = [(k % columns) * across, Math.floor(k / columns) * up];
      const frame = compose(placed, translation([x, y, 0]), sized);
      for (const member of block.members) this.add(member, frame, layer, depth + 1);
    }
  }
}

function declaredUnit(header: DxfRecord | undefined): number | undefined {
  const at = header?.pairs.findIndex(({ value }) => value.toUpperCase() === '$INSUNITS') ?? -1;
  const pair = at < 0 ? undefined : header?.pairs[at + 1];
  return (pair && METRES[numberAt(pair.line, pair.value)]) || undefined;
}

export function readDxf(bytes: Uint8Array): DxfDrawing {
  const sections = readSections(bytes);
  const entities = sections.get('ENTITIES');
  if (!entities) throw new FormatError('it has no section ENTITIES, as if truncated');
  const collector = new Collector(sections);
  for (const record of entities.members) collector.add(record, IDENTITY, '0', 0);
  const [layers, notes] = [[...collector.layers.values()], collector.notes()];
  const boxes = layers
    .flatMap(({ curves }) => curves)
    .map((curve) => boundsOf([0, 0.5, 1].map((t) => pointAt(curve, t))));
  if (!boxes.length) throw new FormatError(['it holds no lines or curves.', ...notes].join(' '));
  const size = diagonalOf(unionOf(boxes));
  if (!(size > 1e-30 && size < 1e30)) throw new FormatError(`its size of ${size} is out of range`);
  const tilted = boxes.filter((box) => extentOf(box)[2] > 1e-6 * size).length;
  if (tilted)
    notes.push(
      `Left out the slope of ${counted(tilted, 'curve')} out of the xy plane: all is seen from above.`,
    );
  else if (extentOf(unionOf(boxes))[2] > 1e-6 * size) notes.push('Moved curves of several heights to z = 0.');
  const fromAbove = scaling([1, 1, 0]);
  return {
    layers: layers.map((layer) => ({
      ...layer,
      curves: layer.curves.map((own) => mapCurve(fromAbove, own)),
    })),
    counts: collector.counts,
    metresPerUnit: declaredUnit(sections.get('HEADER')),
    notes,
  };
}
