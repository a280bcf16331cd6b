/** ParaView's list of the files of a series in time. The times are in s, and the paths relative to the list. */
export function writePvd(instants: readonly { time: number; file: string }[]): string {
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="Collection" version="1.0" byte_order="LittleEndian">',
    '<Collection>',
    ...instants.map(({ time, file }) => `<DataSet timestep="${time}" part="0" file="${file}"/>`),
    '</Collection>',
    '</VTKFile>',
    '',
  ].join('\n');
}
