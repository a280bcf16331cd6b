import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { writeCsv } from '../../src-core/formats/csv';
import { readMeshFile } from '../../src-core/formats/read-mesh';
import { writeVtu } from '../../src-core/formats/vtu';
import { exportMesh } from '../../src-core/study/mesh-preview';
import { scratchFolder } from '../support/meshes';
import { lacksGmsh } from '../support/programs';
import { body, box, held, spatial } from '../support/projects';

const PIECES = [
  '"',
  "'",
  ';',
  ',',
  '\n',
  '\r',
  '\t',
  '\\',
  ' ',
  'é',
  '=',
  '<',
  '&',
  '//',
  '$EndPhysicalNames',
  '%g',
  'a',
];
const names = fc
  .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 8 })
  .map((pieces) => pieces.join(''));
const RUNS = { seed: 4, numRuns: 200 };

function gmsh(folder, ...args) {
  execFileSync(process.env.OUTFIELD_GMSH || 'gmsh', ['-v', '1', ...args], { cwd: folder });
}

describe('a name that a user types', () => {
  it('stays one cell of a CSV file, and is no formula', () => {
    const staysText = (name) => {
      const text = writeCsv([[name, 1]]);
      const [[cell, number]] = Papa.parse(text, { delimiter: ',', newline: '\r\n' }).data;
      expect([[name, `'${name}`].includes(cell), number]).toEqual([true, '1']);
      for (const delimiter of ',;\t')
        expect(text.replace(/"[^]*"/, '').split(delimiter).length).toBe(delimiter === ',' ? 2 : 1);
      expect(cell).not.toMatch(/^\s*=/);
    };
    fc.assert(fc.property(names, staysText), RUNS);
  });

  it('stays one attribute of a VTU file', () => {
    const staysText = (name) => {
      const grid = {
        points: Float64Array.of(0, 0, 0, 1, 0, 0),
        pointsPerCell: 2,
        cells: Int32Array.of(0, 1),
        cellBody: Int32Array.of(0),
        fields: [{ name, components: 1, values: Float64Array.of(1, 2) }],
      };
      const [, attribute] = /<PointData>\n<DataArray type="Float64" Name="((?:[^"<&]|&#\d+;)*)" format/.exec(
        writeVtu(grid).toString(),
      );
      expect(attribute.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))).toBe(
        name.replace(/\s/g, ' '),
      );
    };
    fc.assert(fc.property(names, staysText), RUNS);
  });
});

describe.skipIf(lacksGmsh() || process.platform === 'win32')('names and paths that a user types', () => {
  it('stay data while Gmsh meshes, and in the exports that it then reads', () => {
    const folder = scratchFolder();
    const command = 'é"; Printf("x") > "ran";\n// \\';
    const [first, second, subfolder] = [
      `a ${command}`,
      'b\n$EndPhysicalNames\r\n;',
      `in ${command.replace('//', '')}`,
    ];
    const file = join(subfolder, `${subfolder}.step`);
    mkdirSync(join(folder, subfolder));
    writeFileSync(join(folder, 'a.geo'), 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};\n');
    gmsh(folder, 'a.geo', '-0', '-o', 'a.step');
    writeFileSync(join(folder, file), readFileSync(join(folder, 'a.step')));
    const bodies = [
      body(first, { type: 'import', file }),
      body(second, box([0, 0, 1], [1, 1, 2]), {
        material: { permittivity: 2 },
        patches: [{ name: command, shape: box([-1, -1, 1.5], [2, 2, 3]) }],
      }),
    ];
    const project = spatial(bodies, [held(first)], [], { lengthUnit: 'mm', title: command, mesh: {} });
    // Gmsh runs in a folder of its own, so it is watched by what it is given.
    const spy = join(folder, 'spy');
    writeFileSync(
      spy,
      `#!/bin/sh\n{ echo "$@"; ls; cat model.geo; } >> "$0.log"\nexec "\${OUTFIELD_GMSH:-gmsh}" "$@"\n`,
      { mode: 0o755 },
    );

    for (const format of ['msh', 'stl']) {
      const bytes = exportMesh(project, format, { baseDir: folder, gmsh: { path: spy } });
      writeFileSync(join(folder, `ours.${format}`), bytes);
      gmsh(folder, `ours.${format}`, '-0', '-o', `theirs.${format}`);
      const [ours, theirs] = [bytes, readFileSync(join(folder, `theirs.${format}`))].map((own) =>
        readMeshFile(`a.${format}`, own),
      );
      const contentOf = ({ groups, blocks }) => ({
        names: format === 'msh' ? groups.map(({ name }) => name).toSorted() : [],
        nodes: blocks.reduce((count, { nodes }) => count + nodes.length, 0),
      });
      expect(contentOf(theirs)).toEqual(contentOf(ours));
    }
    const exported = readMeshFile('a.msh', readFileSync(join(folder, 'theirs.msh'))).groups.map(
      ({ name }) => name,
    );
    expect(exported).toContain("a é'; Printf('x') > 'ran'; // \\");
    expect(exported).toContain('b $EndPhysicalNames  ;');
    const given = readFileSync(`${spy}.log`, 'utf8');
    expect(given).toContain('ShapeFromFile');
    expect(given).not.toMatch(/é|"ran"|EndPhysicalNames/);
    expect(existsSync(join(folder, 'ran'))).toBe(false);
  });
});
