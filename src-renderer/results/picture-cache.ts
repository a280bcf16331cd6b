/** Pictures by their requests, within a bound on their bytes. */

function bytesOf(data: unknown): number {
  if (ArrayBuffer.isView(data)) return data.byteLength;
  if (typeof data !== 'object' || !data) return 8;
  return Object.values(data).reduce((sum: number, own) => sum + bytesOf(own), 64);
}

export class PictureCache<Picture> {
  /** The one that was used last comes last. */
  private readonly entries = new Map<string, { picture: Picture; bytes: number }>();
  private bytes = 0;

  constructor(private readonly mostBytes: number) {}

  get(key: string): Picture | undefined {
    const entry = this.entries.get(key);
    if (entry && this.entries.delete(key)) this.entries.set(key, entry);
    return entry?.picture;
  }

  /** The newest stays, however large it is. */
  set(key: string, picture: Picture): void {
    const bytes = bytesOf(picture);
    this.remove(key);
    for (const oldest of this.entries.keys()) {
      if (this.bytes + bytes <= this.mostBytes) break;
      this.remove(oldest);
    }
    this.entries.set(key, { picture, bytes });
    this.bytes += bytes;
  }

  clear(): void {
    this.entries.clear();
    this.bytes = 0;
  }

  private remove(key: string): void {
    this.bytes -= this.entries.get(key)?.bytes ?? 0;
    this.entries.delete(key);
  }
}
