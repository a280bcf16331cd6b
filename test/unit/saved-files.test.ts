import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { checkProject, parseProject, validateProject } from '../../src-core';
import { decodeText } from '../../src-core/formats/encoding';
import { readWaveformText } from '../../src-core/formats/waveform-text';
import { extentOf } from '../../src-core/geometry/bounds';
import { readCurveText } from '../../src-core/physics/magnetostatics/curve-text';
import { toolsFor } from '../../src-core/study/environment';
import { planImport } from '../../src-core/study/import-plan';
import { openProject, saveProject } from '../../src-main/files/projects';
import { gmshSettings } from '../../src-main/files/settings';
import { sourceOf } from '../../src-main/files/stored-results';
import { enclosedVolume, meshOf, scratchFolder } from '../support/meshes';
import { lacksGmsh } from '../support/programs';
import { body, box, embedded, held, loneConductor, spatial, sphere } from '../support/projects';
import { BINARY_FILES, CURVE, NAME, TEXT_FILES, WAVEFORM } from '../support/samples';
import { saved, savings } from '../support/savings';

const RUNS = { seed: 13, numRuns: 60 };
const DECOMPOSED = NAME.normalize('NFD');

/** What the window's import makes of a file, without the file itself. */
function planOf(file, content) {
  const { report, bodies, unit, holes } = planImport({ file, data: Buffer.from(content).toString('base64') });
  const shapes = bodies.map(({ name, shape }) => ({ name, ...shape, file: undefined, data: undefined }));
  return { ...report, file: undefined, shapes, unit, holes };
}

function written(folder, name, content) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const withCarriageReturns = (bytes) =>
  Buffer.from(bytes.toString('latin1').replaceAll('\n', '\r\n'), 'latin1');

describe('an imported file', () => {
  it.each(Object.entries({ ...TEXT_FILES, ...BINARY_FILES }))(
    '%s is whole, and keeps its names',
    (file, content) => {
      const { bounds, groups, holes } = planOf(file, content);
      expect(holes).toBe(0);
      expect(extentOf(bounds)[0]).toBeCloseTo(file.endsWith('dxf') ? 32 : 1, 5);
      expect(groups[0]?.name).toBe(/ply|binary.stl/.test(file) ? undefined : NAME);
    },
  );

  it.each(Object.entries(TEXT_FILES))('%s is the same however it is saved', (file, text) => {
    const plain = planOf(file, text);
    const isSame = (saving) => {
      const name = file.replace(/\w+$/, (extension) => extension[saving.letters]());
      expect(planOf(name, saved(text, saving))).toEqual(plain);
    };
    fc.assert(fc.property(savings, isSame), RUNS);
  });

  it.each(['binary.ply', 'binary-2.2.msh', 'binary-4.1.msh'])(
    '%s may have CRLF and capitals in its text',
    (file) => {
      const recased = BINARY_FILES[file]
        .toString('latin1')
        .replace(
          /^(\$\w+|ply|(format|element|property) .*|end_header)\n/gm,
          (line) => `${line.trim().toUpperCase()}\r\n`,
        );
      expect(planOf(file, Buffer.from(recased, 'latin1'))).toEqual(planOf(file, BINARY_FILES[file]));
    },
  );

  it.each(Object.entries(BINARY_FILES))('%s is refused once it has been converted as text', (file, bytes) => {
    expect(() => planOf(file, withCarriageReturns(bytes))).toThrow(/line ends seem to have been converted/);
  });

  it.each(Object.entries(TEXT_FILES))(
    '%s is refused by its encoding in UTF-16 without a mark',
    (file, text) => {
      expect(() => planOf(file, Buffer.from(text, 'utf16le'))).toThrow(/UTF-16 without its byte-order mark/);
    },
  );

  it.each(['\n', '\r\n', '\r'])('has its faulty line named with the ending %j', (ending) => {
    const text = TEXT_FILES['ascii.stl'].replace('outer', 'inner');
    expect(() => planOf('a.stl', saved(text, { ending }))).toThrow(/"inner" \(line 3\)/);
  });

  it('is still text with a stray zero byte in its name', () => {
    expect(planOf('a.stl', TEXT_FILES['ascii.stl'].replace(NAME, 'a\0b')).format).toBe('STL ASCII');
  });

  it('is known for a pointer of Git LFS', () => {
    expect(() => planOf('a.stl', 'version https://git-lfs.github.com/spec/v1\nsize 684\n')).toThrow(
      /git lfs pull/,
    );
  });

  it('keeps the line after a name that ends in a backslash', () => {
    const { groups, holes } = planOf('a.obj', TEXT_FILES['cube.obj'].replace(NAME, 'parts\\'));
    expect([groups[0].name, holes]).toEqual(['parts\\', 0]);
  });

  it.each(['ascii.stl', 'cube.obj', 'ascii-2.2.msh'])(
    '%s has its group found by either kind of accent',
    async (file) => {
      for (const [inFile, inProject] of [
        [NAME, DECOMPOSED],
        [DECOMPOSED, NAME],
      ]) {
        const shape = embedded(file, TEXT_FILES[file].replace(NAME, inFile), { group: inProject });
        const report = await checkProject(
          spatial([body(inFile, shape)], [held(`${inProject}.${inProject}`)], []),
        );
        expect(report.imports[0].groups[0].name).toBe(NAME);
      }
    },
  );
});

describe.skipIf(lacksGmsh())('a STEP file', () => {
  function cube() {
    const script = written(
      scratchFolder(),
      'a.geo',
      'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 2, 2, 2};\n',
    );
    execFileSync(process.env.OUTFIELD_GMSH || 'gmsh', [script, '-0', '-o', `${script}.step`]);
    return readFileSync(`${script}.step`, 'utf8').replace('Open CASCADE Model', NAME);
  }

  it.each([
    { encoding: 'UTF-8 with a mark', ending: '\r\n', blanks: [1] },
    { encoding: 'UTF-16 LE', ending: '\r' },
  ])('is the same as %j, also where it touches a shape', (saving) => {
    const part = body('part', embedded(`${NAME}.STP`, saved(cube(), saving)));
    const project = spatial([part, body('lid', box([0, 0, 2], [2, 2, 3]))], [], [], { lengthUnit: 'mm' });
    const { mesh, unitVolume } = meshOf(project, { withGmsh: true });
    expect(enclosedVolume(mesh, 0) * unitVolume).toBeCloseTo(8, 6);
  });

  it('is refused by its case in small letters', () => {
    expect(() => planOf('a.step', cube().toLowerCase())).toThrow(/not in capitals/);
  });
});

describe('a table', () => {
  it('is the same waveform however it is saved', () => {
    const isSame = (saving) => {
      const read = () => readWaveformText(decodeText(saved(WAVEFORM, saving)), 'A');
      expect(read()).toEqual([
        [0, 0],
        [5e-4, 1250],
        [2e-3, 750],
        [4e-3, 0],
      ]);
    };
    fc.assert(fc.property(savings, isSame), RUNS);
  });

  it('is the same B-H curve however it is saved', () => {
    const isSame = (saving) =>
      expect(readCurveText(decodeText(saved(CURVE, saving))).rows).toEqual([
        [0, 0],
        [150, 0.5],
        [1000, 1.25],
        [20_000, 1.9],
      ]);
    fc.assert(
      fc.property(savings, (saving) => void isSame(saving)),
      RUNS,
    );
  });

  it('is refused by its encoding in UTF-16 without a mark', () => {
    expect(() => readWaveformText(decodeText(Buffer.from('t,I\n0,0\n1,1\n', 'utf16le')))).toThrow(/UTF-16/);
  });
});

describe('JSON', () => {
  const project = spatial([body(NAME, sphere(1))], [held(NAME)], []);
  const text = JSON.stringify(project, null, 2);
  const unicode = savings
    .filter(({ encoding }) => encoding !== 'Windows-1252')
    .map((saving) => ({ ...saving, letters: 'toString' }));

  it('is the same project however it is saved', () => {
    const folder = scratchFolder();
    const isSame = (saving) =>
      void expect(openProject(written(folder, `${NAME}.OUTFIELD`, saved(text, saving)))).toEqual(
        validateProject(project),
      );
    fc.assert(fc.property(unicode, isSame), RUNS);
  });

  it('is the same settings however it is saved', () => {
    const folder = scratchFolder();
    vi.stubEnv('XDG_CONFIG_HOME', folder).stubEnv('OUTFIELD_GMSH', '');
    onTestFinished(() => void vi.unstubAllEnvs());
    const gmsh = { path: `C:\\${NAME}\\gmsh.exe`, seconds: 5 };
    const isSame = (saving) => {
      written(
        folder,
        'outfield/settings.json',
        saved(JSON.stringify({ gmsh }, null, 1), { ...saving, accents: 'NFC' }),
      );
      expect(gmshSettings()).toEqual(gmsh);
    };
    fc.assert(fc.property(unicode, isSame), RUNS);
  });

  it.each([
    [saved(text, { encoding: 'Windows-1252' }), /not UTF-8 text; save it with that encoding/],
    [Buffer.from(JSON.stringify(loneConductor(sphere(1))), 'utf16le'), /not UTF-8 text/],
    [text.replace('"bodies"', '"Bodies"'), /unknown key "Bodies". Did you mean "bodies"/],
    [text.replace('"format"', '"Format"'), /"format" must be "outfield"/],
    [text.replace('sphere', 'Sphere'), /Did you mean "sphere"/],
    [saved(text.replace('"3d"', '"3d" // or planar'), { ending: '\r' }), /^line 4: .*comments/],
    [text.replace('"radius": 1', '"radius": 1,'), /^line 15: .*end in a comma/],
    [text.replace('"3d"', '“3d”'), /^line 4: .*straight double quotes/],
    [text.replace('"3d"', '"meshes\\part.stl"'), /^line 4: .*backslash must be written twice/],
    [`{ "materials": { "${NAME}": {},\n"${DECOMPOSED}": {} } }`, /^line 2: .*stands twice/],
    ['{ "title": "a", "titl\\u0065": "b" }', /stands twice/],
  ])('is refused with its cause (%#)', (content, cause) => {
    expect(() => openProject(written(scratchFolder(), 'a.outfield', content))).toThrow(cause);
  });

  it('has one material for both kinds of accent', () => {
    const named = { ...project, materials: { [DECOMPOSED]: { permittivity: 2 } } };
    expect(Object.keys(parseProject(JSON.stringify(named)).materials)).toEqual([NAME]);
  });
});

describe('a linked path', () => {
  const read = (baseDir, file) => toolsFor({ baseDir }).readFile(file, 'file').toString();

  it('finds its file with any separators, case and accents', () => {
    const spelling = fc.record({
      separator: fc.constantFrom('/', '\\'),
      letters: fc.constantFrom('toString', 'toUpperCase'),
      accents: fc.constantFrom('NFC', 'NFD'),
    });
    for (const onDisk of [NAME, DECOMPOSED]) {
      const folder = scratchFolder();
      written(folder, `${onDisk}/${onDisk}.stl`, 'content');
      mkdirSync(join(folder, 'projects'));
      const isFound = ({ separator, letters, accents }) => {
        const file = ['..', NAME, `${NAME}.stl`].join(separator)[letters]().normalize(accents);
        expect(read(join(folder, 'projects'), file)).toBe('content');
      };
      fc.assert(fc.property(spelling, isFound), RUNS);
    }
  });

  it.runIf(process.platform === 'linux')(
    'takes the file of just that name, and does not guess between two others',
    () => {
      const folder = scratchFolder();
      for (const name of ['part.stl', 'Part.stl', 'a\\b.stl', 'a/b.stl']) written(folder, name, name);
      expect([read(folder, 'Part.stl'), read(folder, 'a\\b.stl')]).toEqual(['Part.stl', 'a\\b.stl']);
      expect(() => read(folder, 'PART.stl')).toThrow(/could mean "Part.stl" or "part.stl"/);
      expect(() => read(folder, 'C:\\Users\\me\\part.stl')).toThrow(/full path of Windows; make it relative/);
    },
  );

  it('counts by its content, and is saved as it was found', () => {
    const folder = scratchFolder();
    written(folder, 'meshes/part.stl', TEXT_FILES['ascii.stl']);
    const [windows, plain] = ['meshes\\part.stl', 'meshes/part.stl'].map((file) =>
      loneConductor({ type: 'import', file }),
    );
    expect(sourceOf(windows, folder)).toEqual(sourceOf(plain, folder));
    expect(saveProject(join(folder, 'meshes', 'a.outfield'), windows, folder).bodies[0].shape.file).toBe(
      'part.stl',
    );
  });
});
