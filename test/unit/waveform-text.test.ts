import { describe, expect, it } from 'vitest';
import { decodeText } from '../../src-core/formats/encoding';
import { readWaveformText } from '../../src-core/formats/waveform-text';
import { LIMITS } from '../../src-core/project/limits';

const PULSE = [
  [0, 0],
  [0.0005, 1250],
  [0.002, -40],
];
const IN_SI = '0,0\n0.0005,1250\n0.002,-40';
const SCALED = '0,0\n0.5,1.25\n2,-0.04';

describe('a waveform in text', () => {
  it.each([
    ['no header', IN_SI],
    ['a plain header', `t,I\r\n${IN_SI}\r\n`],
    ['names that are also units', `T,A\n${IN_SI}`],
    ['semicolons and decimal commas', 'Zeit [ms];Strom [kA]\n0;0\n0,5;1,25\n2;-0,04\n;\n'],
    ['quoted decimal commas', '"0","0"\n"0,0005","1250"\n"0,002","-40"'],
    ['grouped thousands', '0\t0\n0,0005\t1.250\n0,002\t−40'],
    ['spaces, and a header in a comment', '# t (µs)  I (mA)\n0  0\n500  1.25e6\n2000  -4e4'],
    ...[
      't (ms),I (kA)',
      'time in ms,current in kA',
      't/ms,I/kA',
      'time_ms,current_kA',
      'timeMs,currentKA',
      'TIME (MS),CURRENT (KA)',
      'milliseconds,kiloamps',
      'Time,Channel A\n(ms),(kA)\n',
      't,I\nms,kA',
      '# time in ms and current in kA\nt,I',
      'Units: ms, kA',
    ].map((header) => [header, `${header}\n${SCALED}`]),
    ['units in the cells', '0 s,0 A\n500 us,1.25 kA\n2ms,-40A'],
    ['units in columns of their own', '0,ms,0,kA\n0.5,ms,1.25,kA\n2,ms,-40,A'],
    ['a number for a name', 'time (ms),1\n0,0\n0.5,1250\n2,-40'],
    ['the time second', 'I (A),time\n0,0\n1250,0.0005\n-40,0.002'],
    ['numbered rows', 'No,t (ms),I\n1,0,0\n2,0.5,1250\n3,2,-40'],
    ['one column with the right unit', 't (ms),U (V),I (A)\n0,9,0\n0.5,8,1250\n2,7,-40'],
    ['a title and a footer', `Shot 12, bank at 5 kV\nt,I\n${IN_SI}\nSource: lab`],
    ['a circuit simulator', 'time\tI(L1)\n0.0e+000\t0.0e+000\n5.0e-004\t1.25e+003\n2.0e-003\t-4.0e+001'],
    [
      'a preamble with numbers',
      `Model,X\nSegments,1,SegmentSize,3\nSample interval (ns),4\n#1,1 Jan,0\nTime,Ampl\n${IN_SI}`,
    ],
    [
      'a preamble beside the numbers',
      'Record Length,3,,0,0,\nVertical Units,kA,,0.0005,1.25,\n,,,0.002,-0.04,',
    ],
    ['a start and an increment', 'X,CH1,Start,Increment,\nSequence,Ampere,-5e-4,5e-4\n1,0,\n2,1250,\n5,-40,'],
  ])('is read with %s', (_, text) => expect(readWaveformText(text, 'A')).toEqual(PULSE));

  it('is read with a byte order mark, from UTF-16, and from a Windows code page', () => {
    const text = 't (µs),I\n0,0\n500,1250\n2000,-40';
    for (const bytes of [
      Buffer.from(`\uFEFF${text}`),
      Buffer.from(`\uFEFF${text}`, 'utf16le'),
      Buffer.from(text, 'latin1'),
    ])
      expect(readWaveformText(decodeText(bytes))).toEqual(PULSE);
  });

  it('keeps jumps and times before zero, and converts gauss and megaamperes', () => {
    expect(readWaveformText('t,B (G)\n-1,0\n0,0\n0,50', 'T')).toEqual([
      [-1, 0],
      [0, 0],
      [0, 0.005],
    ]);
    expect(readWaveformText('t (ns),I (MA)\n100,2')).toEqual([[1e-7, 2e6]]);
  });

  it.each([
    ['', /no line has two numbers/],
    ['1\n2\n3', /no line has two numbers/],
    ['t,I\n0,0\n2,1\n1.500,2', /line 4: the times must rise, but 1.5 follows 2/],
    ['0,0\n1,1\n1,2\n1,3', /line 4: the times must rise/],
    ['t,I\n0,\n1,1\n2,2', /line 2: a number is missing/],
    ['0,0\n1,#N/A\n2,2', /line 2: "#N\/A" is not a finite number/],
    ['0,0\n1,1\n2,NaN', /line 3: "NaN" is not/],
    ['NaN,0\n1,1\n2,2', /line 1: "NaN" is not/],
    [',0\n1,1\n2,2', /line 1: a number is missing/],
    ['0,0\n1,1e999', /line 2: "1e999" is not a finite/],
    ['0,0\n1,1\n2', /line 3: a number is missing/],
    ['0;0\n1;1,250', /line 2: "1,250" may have decimals or thousands/],
    ['0;0.5\n1;1,5\n2;2.5', /line 2: .*like the others/],
    ['t,I\n0,0\n0,5,1\n2,2', /line 3: it has more numbers/],
    ['t,I\n0,1,0,5\n0,2,1,5', /line 2: it has 4 numbers/],
    ['TIME,CH1,CH2\n0,1,2\n1,2,3', /3 columns of numbers: "TIME", "CH1", "CH2"/],
    ['t (days),I\n0,0\n1,1', /line 1: "days" is not a known unit/],
    ['t,I\ns,pu\n0,0\n1,1', /line 2: "pu" is not a known unit/],
    ['t x 1e-3,I\n0,0\n1,1', /line 1: .*scale factor/],
    ['TIME (S),CURRENT (MA)\n0,0\n1,1', /milli or mega/],
    ['x-axis,1\nsecond,Volt\n0,0\n1,1', /line 2: the values are in Volt, but A is needed/],
    ['0 s,0 A\n1 s,1 mT', /line 2: mT is not a unit of column 2/],
    ['Sample,Value\n0,0\n1,1', /column 1 does not hold times/],
    ['f (Hz),I\n0,0\n1,1', /column 1 does not hold times/],
    ['All times are ms\n0,0\n1,1', /line 1: it is not clear whether the times are in ms/],
    ['0,0,"start\n1,1,\n2,2,', /line 1: a quotation mark is not closed/],
    ['t,I\n0,0\n1,1\nt (ms),I\n2000,2', /line 4: /],
  ])('refuses %j', (text, message) => expect(() => readWaveformText(text, 'A')).toThrow(message));

  it('has a limit to its rows and its size', () => {
    const text = Array.from({ length: LIMITS.waveformRows }, (_, k) => `${k}.5,1\n`).join('');
    expect(readWaveformText(text)).toHaveLength(LIMITS.waveformRows);
    expect(() => readWaveformText(`${text}1e9,0`)).toThrow(/over the limit of 100,000/);
    expect(() => readWaveformText('0'.repeat(21e6))).toThrow(/at most 20 MB/);
  });
});
