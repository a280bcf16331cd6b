/** Wavefront OBJ. Objects and groups become groups; normals, textures and materials are not read. */
import { remembered } from '../algebra/collections';
import { quoted } from '../project/errors';
import { formatCount } from '../project/format-number';
import { FormatError } from './byte-reader';
import { checkCount } from './capacity';
import { decodeText } from './encoding';
import type { MeshFile } from './mesh-file';
import { meshOfFaces, type FaceList } from './polygons';
import { counted, faultAt, linesOf, numberAt } from './text';

const WITHOUT_SHAPE = new Set(
  `vt vn vp vc s mg mtllib usemtl maplib usemap lod bevel c_interp d_interp shadow_obj trace_obj
   cstype deg bmat step parm trim hole scrv sp end con ctech stech`.split(/\s+/),
);
const NOT_SURFACES = new Set(['p', 'l', 'curv', 'curv2']);
/** What programs write for "in no group". */
const NO_NAME = new Set(['', 'default', 'off', '(null)']);

/** Longer than the largest face. */
const LONGEST_STATEMENT = 200_000;
/** A name or a path that ends in a backslash of its own. */
const ENDS_IN_NAME = /^(mtllib|usemtl|[og]\s.*\S\\$)/i;

/** Statements as their words. A backslash continues a line. */
function* statementsOf(text: string): Generator<{ line: number; words: string[] }> {
  let [line, length, pending] = [0, 0, ''];
  for (const whole of linesOf(text)) {
    line++;
    const own = whole.replace(/(^|\s)#.*/, '');
    if (!own) continue;
    if ((length += own.length) > LONGEST_STATEMENT)
      throw faultAt(
        line,
        `a statement is longer than the limit of ${formatCount(LONGEST_STATEMENT)} characters`,
      );
    if (own.endsWith('\\') && !ENDS_IN_NAME.test(own)) pending += `${own.slice(0, -1)} `;
    else {
      yield { line, words: (pending + own).trim().split(/\s+/) };
      [length, pending] = [0, ''];
    }
  }
  if (pending) throw new FormatError('it ends too early, as if truncated');
}

export function readObj(bytes: Uint8Array): MeshFile {
  const coordinates: number[] = [];
  const [tags, lists] = [new Map<string, number>(), new Map<string, FaceList>()];
  let [object, names]: [string, string[]] = ['', []];
  let list: FaceList | undefined;
  let [triangles, skipped, highest] = [0, 0, { index: -1, line: 0 }];
  const currentList = (): FaceList => {
    const groups = [...new Set([object, ...names].map((name) => name.normalize()))]
      .filter((name) => !NO_NAME.has(name.toLowerCase()))
      .map((name) => remembered(tags, name, () => tags.size));
    checkCount(groups.length, 'groups for one element');
    checkCount(tags.size, 'groups');
    checkCount(lists.size, 'sets of groups');
    return remembered(lists, groups.join(), () => ({ groups, faces: [] }));
  };
  const indexOf = (word: string, line: number): number => {
    const number = numberAt(line, word.split('/', 1)[0]);
    const index = number < 0 ? coordinates.length / 3 + number : number - 1;
    if (!Number.isInteger(index) || index < 0)
      throw faultAt(line, `a face uses vertex ${number}, which is not there`);
    if (index > highest.index) highest = { index, line };
    return index;
  };
  for (const { line, words } of statementsOf(decodeText(bytes))) {
    const [keyword, rest] = [words[0].toLowerCase(), words.slice(1)];
    if (keyword === 'v') {
      for (let k = 0; k < 3; k++) coordinates.push(numberAt(line, rest[k]));
      checkCount(coordinates.length / 3, 'nodes');
    } else if (keyword === 'f' || keyword === 'fo') {
      if (rest.length < 3) throw faultAt(line, 'a face has fewer than three corners');
      checkCount((triangles += rest.length - 2), 'elements');
      (list ??= currentList()).faces.push(rest.length);
      for (const word of rest) list.faces.push(indexOf(word, line));
    } else if (keyword === 'o') [object, names, list] = [rest.join(' '), [], undefined];
    else if (keyword === 'g') [names, list] = [rest, undefined];
    else if (NOT_SURFACES.has(keyword)) skipped++;
    else if (keyword === 'surf')
      throw faultAt(line, 'it holds free-form surfaces; export it as polygons, or as STEP');
    else if (!WITHOUT_SHAPE.has(keyword))
      throw faultAt(line, `${quoted(words[0].slice(0, 30))} is not a statement of OBJ`);
  }
  if (3 * highest.index >= coordinates.length)
    throw faultAt(highest.line, `a face uses vertex ${highest.index + 1}, which is not there`);
  if (!lists.size) throw new FormatError('it holds no faces');
  const mesh = meshOfFaces(coordinates, [...lists.values()]);
  if (skipped) mesh.notes.push(`Left out ${counted(skipped, 'line or point', 'lines or points')}.`);
  const groups = [...tags].map(([name, index]) => ({ dimension: 2 as const, tag: index + 1, name }));
  return { format: 'OBJ', ...mesh, groups };
}
