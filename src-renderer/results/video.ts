/** A video of the view, with a frame for each stored time. The browser encodes it. */
import { editFigure, setMode } from '../document/editing';
import { useApp } from '../document/store';
import { download, drawPicture } from './exports';

export type VideoFormat = 'webm' | 'mp4';

export interface VideoSettings {
  format: VideoFormat;
  /** In pixels, and even. */
  width: number;
  height: number;
  framesPerSecond: number;
}

const CODECS = { webm: ['vp9', 'vp8'], mp4: ['avc'] } as const;

/** `onFrame` gets the number that are done. */
export async function exportVideo(
  { format, width, height, framesPerSecond }: VideoSettings,
  onFrame: (count: number) => void,
  signal: AbortSignal,
): Promise<void> {
  const media = await import('mediabunny');
  const codec = await media.getFirstEncodableVideoCodec([...CODECS[format]], { width, height });
  if (!codec)
    throw new Error(`This browser cannot encode a video of ${width} × ${height} pixels as .${format}.`);
  const output = new media.Output({
    format: format === 'mp4' ? new media.Mp4OutputFormat() : new media.WebMOutputFormat(),
    target: new media.BufferTarget(),
  });
  const source = new media.VideoSampleSource({ codec, bitrate: media.QUALITY_VERY_HIGH });
  output.addVideoTrack(source, { frameRate: framesPerSecond });
  setMode('results');
  editFigure('Back to the field', { pass: undefined });
  const { isDark, pictures } = useApp.getState();
  // Or the window would flash between its themes at each frame.
  useApp.setState({ isDark: false });
  try {
    await output.start();
    for (const [k, time] of pictures.times!.entries()) {
      const picture = await drawPicture({ width, height, transparent: false, legend: true }, time);
      signal.throwIfAborted();
      const { error, pictures: now } = useApp.getState();
      if (now.time !== time) throw new Error(error ?? 'The field has gone, so the video was not finished.');
      const frame = new media.VideoSample(picture, {
        timestamp: k / framesPerSecond,
        duration: 1 / framesPerSecond,
      });
      await source.add(frame).finally(() => frame.close());
      onFrame(k + 1);
    }
    await output.finalize();
  } catch (error) {
    await output.cancel();
    throw error;
  } finally {
    useApp.setState({ isDark, playhead: undefined });
  }
  download('', format, output.target.buffer!);
}
