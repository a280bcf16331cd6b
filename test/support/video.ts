import { ALL_FORMATS, BufferSource, EncodedPacketSink, Input } from 'mediabunny';

/** Exports the results' video at its smallest size, and gives its width and each frame's time. */
export async function exportedVideo(user) {
  await user.click('Video');
  await user.choose('Size in pixels', '640 × 360');
  const { bytes } = await user.download(() => user.click('Export'));
  const track = await new Input({
    source: new BufferSource(bytes),
    formats: ALL_FORMATS,
  }).getPrimaryVideoTrack();
  const stamps = [];
  for await (const { timestamp } of new EncodedPacketSink(track).packets()) stamps.push(timestamp);
  return { width: track.displayWidth, stamps };
}
