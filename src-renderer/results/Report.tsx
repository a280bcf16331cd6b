/** A report in one HTML file. React escapes every name, and the page may run no script. */
import type { ReactElement } from 'react';
import type { Project } from '../../src-core/physics/declarations';
import { describeSolver } from '../../src-core/study/describe';
import type { Results } from '../../src-core/study/results';
import { perEntryNames, tablesOf } from '../../src-core/study/tables';
import { Chart, type ChartData } from './Chart';

export interface ReportContent {
  title: string;
  project: Project;
  results: Results;
  /** A data address. */
  picture?: string;
  charts: ChartData[];
  version: string;
}

const MAX_ROWS = 1000;

const STYLE = `body { font: 15px/1.5 system-ui, sans-serif; color: #212529; max-width: 820px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 1.6em; border-bottom: 1px solid #dee2e6 } img, svg { max-width: 100%; height: auto }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums } caption { text-align: left; font-weight: 600; white-space: nowrap }
th, td { padding: .25em 1.2em .25em 0; text-align: left; border-top: 1px solid #e9ecef; overflow-wrap: anywhere } .numbers th ~ td, .numbers td ~ th { text-align: right }
.warning { background: #fff3bf; padding: .5em 1em } footer { margin-top: 2em; color: #495057; font-size: 13px }`;

/** Settings in a line, without embedded files or long lists of points. */
function inWords(value: unknown): string {
  if (Array.isArray(value))
    return value.length > 6 ? `${value.length} entries` : `(${value.map(inWords).join(', ')})`;
  if (typeof value !== 'object' || !value) return String(value);
  const entries = Object.entries(value).filter(([key, own]) => key !== 'data' && own !== undefined);
  return entries.map(([key, own]) => (key === 'type' ? String(own) : `${key} ${inWords(own)}`)).join(', ');
}

function Facts({ caption, rows }: { caption: string; rows: [string, unknown][] }): ReactElement | null {
  const given = rows.filter(([, value]) => value !== undefined);
  return given.length ? (
    <table>
      <caption>{caption}</caption>
      <tbody>
        {given.map(([name, value], k) => (
          <tr key={k}>
            <th scope="row">{name}</th>
            <td>{inWords(value)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  ) : null;
}

export function Report({ title, project, results, picture, charts, version }: ReportContent): ReactElement {
  const { conditions = [], ...surroundings } = project.physics;
  return (
    <html lang="en">
      <head>
        <meta charSet="utf-8" />
        <meta
          httpEquiv="Content-Security-Policy"
          content="default-src 'none'; img-src data:; style-src 'unsafe-inline'"
        />
        <title>{title}</title>
        <style>{STYLE}</style>
      </head>
      <body>
        <h1>{title}</h1>
        {project.description && <p>{project.description}</p>}
        {picture && <img src={picture} alt="The model and its field" fetchPriority="low" />}
        <h2>Results</h2>
        {results.warnings.map((warning, k) => (
          <p key={k} className="warning">
            {warning}
          </p>
        ))}
        {tablesOf(results, perEntryNames(project)).map(({ name, form, unit, error, columns, rows }, k) => (
          <table key={k} className="numbers">
            <caption>{`${name}${unit && ` in ${unit}`}${form ? `, ${form}` : ''} (${error})`}</caption>
            {columns.length > 0 && (
              <thead>
                <tr>
                  {rows[0].label && <td />}
                  {columns.map((column, n) => (
                    <th key={n}>{column}</th>
                  ))}
                </tr>
              </thead>
            )}
            <tbody>
              {rows.slice(0, MAX_ROWS).map(({ label, cells }, row) => (
                <tr key={row}>
                  {label && <th scope="row">{label}</th>}
                  {cells.map((cell, n) => (
                    <td key={n}>{cell}</td>
                  ))}
                </tr>
              ))}
              {rows.length > MAX_ROWS && (
                <tr>
                  <td
                    colSpan={columns.length + 2}
                  >{`${rows.length - MAX_ROWS} more rows; the CSV export has them all.`}</td>
                </tr>
              )}
            </tbody>
          </table>
        ))}
        {charts.map((chart, k) => (
          <Chart key={k} data={chart} width={760} height={300} />
        ))}
        <h2>Model</h2>
        <Facts
          caption="Setting"
          rows={[
            ['Space', project.space],
            ['Radial profile', project.radial],
            ['Length unit', project.lengthUnit ?? 'm'],
            ['Physics', surroundings],
            ['Study', project.study],
            ['Artificial boundary', project.artificialBoundary?.shape],
          ]}
        />
        <Facts caption="Parameters" rows={Object.entries(project.parameters ?? {})} />
        <Facts caption="Materials" rows={Object.entries(project.materials ?? {})} />
        <Facts
          caption="Bodies"
          rows={project.bodies.map(({ name, shape, ...rest }) => [
            name,
            [inWords(shape), inWords(rest)].filter(Boolean).join('; '),
          ])}
        />
        <Facts
          caption="Conditions"
          rows={conditions.map(({ on, ...rest }) => [[on].flat().join(', '), rest])}
        />
        <Facts
          caption="Solve"
          rows={[
            ['Wanted accuracy', project.accuracy],
            ['Method', results.solver.method],
            ['Size', describeSolver(results.solver)],
          ]}
        />
        <footer>
          Made with Outfield {version}. Errors are relative estimates. The picture and the plots of fields
          carry none.
        </footer>
      </body>
    </html>
  );
}
