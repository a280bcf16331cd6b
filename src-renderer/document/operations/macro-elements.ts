/** Marking a body as a macro-element. A region that is drawn over a part becomes a piece of it, and changes no physics. */
import { bestBy, sum } from '../../../src-core/algebra/collections';
import { cross, dot, sub, unpackPoints } from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import { InputError, quoted } from '../../../src-core/project/errors';
import type { BodyPreview, Preview } from '../../../src-core/study/results';
import { variantOf } from '../../forms/schema';
import { sensesOf } from '../directions';
import { hasCondition, itemNamed, textOf } from '../items';
import { clipFor, facesContinuing, inFrameOf, isMarked } from '../macro-elements';
import { hasExterior, objectionToValue } from '../methods';
import { copyOf, setAt, valueAt } from '../paths';
import { bodyBeyond, spotsOn } from '../surfaces';
import { bodyNamed, type BodyInput } from './bodies';
import { assignmentsOf, selectionOf } from './references';
import { conditionNode } from './setup';

/** Gives the bodies of a project as they are drawn, or with a `problem`. */
export type Drawer = (project: Project) => Promise<Preview>;

const SETTINGS = ['macroForm', 'macroFineness', 'seriesTerms'] as const;
/** The outputs that take in the inside of a body that they name. */
const OF_THE_INSIDE = ['maximum', 'force'];

const drawnBody = ({ bodies }: Preview, name: string): BodyPreview =>
  bodies.find((own) => own.name === name)!;

/** Its area or volume, up to a factor. */
function bulkOf({ triangles }: BodyPreview, isPlanar: boolean): number {
  const corners = unpackPoints(triangles);
  return sum(
    corners.map((a, k) => {
      if (k % 3) return 0;
      const normal = cross(sub(corners[k + 1], a), sub(corners[k + 2], a));
      return isPlanar ? Math.abs(normal[2]) : dot(normal, sub(a, corners[0]));
    }),
  );
}

function putAt(project: Project, region: BodyInput, place: (others: BodyInput[]) => number): void {
  const others = project.bodies.filter((own) => own !== region);
  project.bodies = others.toSpliced(place(others), 0, region);
}

/** Right after its host, so that whatever cuts the host cuts the region too. */
function inlaid(given: Project, name: string, hostName: string): Project {
  const project = copyOf(given);
  const [region, host] = [name, hostName].map((own) => bodyNamed(project, own));
  const patches = (host.patches ?? []).map((patch) => ({
    name: `${hostName}.${patch.name}`,
    shape: inFrameOf(region, host, patch.shape),
  }));
  region.shape = { type: 'intersection', of: [region.shape, clipFor(region, host, hostName)] };
  region.material = copyOf(host.material);
  if (patches.length) region.patches = [...(region.patches ?? []), ...patches];
  setAt(region, ['meshSize'], region.meshSize ?? host.meshSize);
  putAt(project, region, (others) => others.indexOf(host) + 1);
  return project;
}

/** A patch names whatever surface lies within its shape, and so would put its condition on the new border too. */
function checkPatches(preview: Preview, region: BodyPreview, host: BodyInput): void {
  const crossed = host.patches?.find(({ name }) =>
    spotsOn(preview, region, `${host.name}.${name}`).some((spot) => bodyBeyond(preview, spot) === host.name),
  );
  if (crossed)
    throw new InputError(
      '',
      `The border of ${quoted(region.name)} runs through the patch ${quoted(crossed.name)} of ${quoted(host.name)}. Draw it clear of the patch, or round all of it.`,
    );
}

/** Whatever was assigned to the host, or to a face of it, goes to the region's share of that too. */
function handOver(project: Project, preview: Preview, name: string, hostName: string): void {
  const [region, host] = [name, hostName].map((own) => drawnBody(preview, own));
  const reachesOut = region.faces.some((face) =>
    spotsOn(preview, region, face).some((spot) => !bodyBeyond(preview, spot)),
  );
  for (const { owner, item } of assignmentsOf(project)) {
    const type = valueAt(owner, ['type']) as string;
    const isOfInside =
      item.kind === 'condition'
        ? variantOf(conditionNode(project), type).wholeBodies
        : item.kind === 'meshSize' || OF_THE_INSIDE.includes(type);
    const texts = [owner.on ?? []].flat().flatMap((text) => {
      const { body, face } = itemNamed(project, text) ?? {};
      if (body !== hostName) return [text];
      if (face === undefined) return isOfInside || reachesOut ? [text, name] : [text];
      const taken = facesContinuing(region, hostName, face).map((own) =>
        textOf({ kind: 'body', body: name, face: own }),
      );
      return taken.length && !host.faces.includes(face) ? taken : [text, ...taken];
    });
    if (texts.length) owner.on = selectionOf([...new Set(texts)]);
  }
}

/** In the solved body that it covers most of; nothing if it covers none. */
async function inHost(given: Project, name: string, draw: Drawer): Promise<Project | undefined> {
  const hosts = given.bodies.filter((own) => own.material !== undefined && !isMarked(own));
  const trials = [];
  for (const host of hosts) {
    const project = inlaid(given, name, host.name);
    const preview = await draw(project);
    if (!preview.problem) trials.push({ host, project, preview, drawn: drawnBody(preview, name) });
  }
  const best = bestBy(trials, ({ drawn }) => bulkOf(drawn, given.space !== '3d'));
  if (!best) return undefined;
  const { host, project, preview, drawn } = best;
  checkPatches(preview, drawn, host);
  if (sensesOf(given).has(host.name))
    throw new InputError(
      '',
      `${quoted(name)} lies in the coil ${quoted(host.name)}, which cannot be cut in two.`,
    );
  const region = bodyNamed(project, name);
  const patches = region.patches?.filter((patch) => drawn.faces.includes(patch.name));
  setAt(region, ['patches'], patches?.length ? patches : undefined);
  // One that nowhere meets the surface of its host needs no cutting.
  if (!drawn.faces.includes(host.name)) region.shape = copyOf(bodyNamed(given, name).shape);
  handOver(project, preview, name, host.name);
  return project;
}

/** Under all other bodies, as a pocket of the background. */
async function inBackground(given: Project, name: string, draw: Drawer): Promise<Project> {
  const { problem } = given.bodies.length > 1 ? await draw(given) : {};
  if (problem) throw new InputError('', `The other bodies must be mended first: ${problem.reason}`);
  if (!hasExterior(given))
    throw new InputError(
      '',
      `${quoted(name)} covers no part of a body that has a material, or covers all of it. Draw it round a hole or a notch of such a body.`,
    );
  const project = copyOf(given);
  const region = Object.assign(bodyNamed(project, name), { material: 'background' });
  putAt(project, region, () => 0);
  return project;
}

/** The project with that body marked. It throws to refuse. */
export async function withMacroElement(given: Project, name: string, draw: Drawer): Promise<Project> {
  const isBare = bodyNamed(given, name).material === undefined;
  if (isBare && hasCondition(given, name))
    throw new InputError(
      '',
      `${quoted(name)} is an obstacle, with nothing to solve inside. Draw a region round it, and mark that.`,
    );
  // Other regions that wait to be marked would take away what they cover.
  const drawSettled: Drawer = (own) =>
    draw({
      ...own,
      bodies: own.bodies.filter((body) => body.material !== undefined || hasCondition(own, body.name)),
    });
  const project = isBare
    ? ((await inHost(given, name, drawSettled)) ?? (await inBackground(given, name, drawSettled)))
    : copyOf(given);
  const path = ['bodies', project.bodies.findIndex((own) => own.name === name), 'method', 'interior'];
  const objection = objectionToValue(copyOf(project), path, 'macro-element');
  if (objection) throw new InputError('', `A macro-element ${objection}.`);
  setAt(project, path, 'macro-element');
  return project;
}

/** It stays a part of the model, of the same material. The settings of macro-elements go with the last one. */
export function unmark(project: Project, name: string): void {
  const body = bodyNamed(project, name);
  delete body.method!.interior;
  if (!Object.keys(body.method!).length) delete body.method;
  if (!project.method || project.method.interior === 'macro-element' || project.bodies.some(isMarked)) return;
  for (const key of SETTINGS) delete project.method[key];
  if (!Object.keys(project.method).length) delete project.method;
}
