// npm run bench [-- PART…]: the tables of docs/performance.md.
import { cpus } from 'node:os';
import { benchAnswers } from './answers';
import { assemblyJob, benchAssembly, benchWaveAssembly } from './assembly';
import { benchDuct } from './duct';
import { THREADS } from './programs';
import { benchPulses } from './pulses';
import { benchInterior, benchLargest, benchSurfaces } from './scale';
import { benchKelvin, benchPores, kelvinJob } from './solids';
import { benchSpecies, speciesJob } from './species';
import { forecastJob, studyJob } from './study';
import { benchLargeWaves, benchWaveAnswers } from './wave-answers';

const JOBS = {
  assembly: assemblyJob,
  study: studyJob,
  forecast: forecastJob,
  species: speciesJob,
  kelvin: kelvinJob,
};
const PARTS = {
  assembly: benchAssembly,
  'wave-assembly': benchWaveAssembly,
  answers: benchAnswers,
  'wave-answers': benchWaveAnswers,
  'large-waves': benchLargeWaves,
  pulses: benchPulses,
  duct: benchDuct,
  species: benchSpecies,
  surfaces: benchSurfaces,
  interior: benchInterior,
  kelvin: benchKelvin,
  pores: benchPores,
  largest: benchLargest,
};

const given = process.argv.slice(2);
if (given[0] === '--job') console.log(JSON.stringify(await JOBS[given[1]](JSON.parse(given[2]))));
else {
  const unknown = given.find((name) => !(name in PARTS));
  if (unknown) throw new Error(`There is no part "${unknown}", only ${Object.keys(PARTS).join(', ')}.`);
  console.log(`${THREADS} threads of ${cpus()[0].model}`);
  for (const name of given.length ? given : Object.keys(PARTS).filter((own) => own !== 'largest'))
    PARTS[name]();
}
