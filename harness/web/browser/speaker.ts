/** Seconds of sound to keep queued: less would crackle, and more would lag. */
const LEAD = { least: 0.05, most: 0.25 };
const FULL_SCALE = 0x8000;

export class Speaker {
  muted = false;
  private context: AudioContext | undefined;
  private channels: [number[], number[]] = [[], []];
  private queuedUntil = 0;

  /** Browsers start sound only after a key or a click. */
  constructor(private readonly sampleRate: () => number) {
    for (const type of ['keydown', 'pointerdown']) {
      addEventListener(type, () => void (this.context ??= new AudioContext({ sampleRate: sampleRate() })).resume());
    }
  }

  get isOn(): boolean {
    return !this.muted && this.context?.state === 'running';
  }

  add(left: number, right: number): void {
    this.channels[0].push(left / FULL_SCALE);
    this.channels[1].push(right / FULL_SCALE);
  }

  flush(): void {
    const { context, channels } = this;
    const { length } = channels[0];
    this.channels = [[], []];
    if (!context || length === 0 || this.queuedUntil > context.currentTime + LEAD.most) return;
    const buffer = new AudioBuffer({ length, numberOfChannels: channels.length, sampleRate: this.sampleRate() });
    channels.forEach((samples, i) => buffer.getChannelData(i).set(samples));
    const source = new AudioBufferSourceNode(context, { buffer });
    if (this.queuedUntil < context.currentTime) this.queuedUntil = context.currentTime + LEAD.least;
    source.connect(context.destination);
    source.start(this.queuedUntil);
    this.queuedUntil += buffer.duration;
  }
}
