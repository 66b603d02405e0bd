/** Keeps `Core.idleFrames`. It notes frames and not accesses, so skipping an idle loop cannot change it. */
export class Activity {
  idleFrames = 0;
  /** `Core.inputFrames` at the end of the last frame that was not idle. */
  inputFramesWhenActive = 0;
  /**
   * `Core.run` goes on past any earlier frame that is not idle and shows no sign of a panic, and counts it. The host
   * may lower this at any time.
   */
  passesUntil = 0;
  passedFrames = 0;
  private isActive = false;

  constructor(
    private readonly cpu: { readonly inHandler: boolean },
    private readonly program: { mayBePanicking(): boolean },
  ) {}

  /** The program reads the buttons, or writes to a register; but not to one that a mere wait needs, such as a mask. */
  note(): void {
    if (!this.isActive) this.isActive = !this.cpu.inHandler;
  }

  /** Gives whether the core is to go on with the next frame. */
  endFrame(frame: number, inputFrames: number): boolean {
    const { isActive } = this;
    this.isActive = false;
    this.idleFrames = isActive ? 0 : this.idleFrames + 1;
    if (isActive) this.inputFramesWhenActive = inputFrames;
    const goesOn = isActive && frame < this.passesUntil && !this.program.mayBePanicking();
    if (goesOn) this.passedFrames++;
    return goesOn;
  }
}
