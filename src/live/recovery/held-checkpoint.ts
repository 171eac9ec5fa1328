/** What a view knows of the checkpoint that its browser holds. */
export class HeldCheckpoint {
  private time = 0;
  private held = false;

  get exists(): boolean {
    return this.held;
  }

  /** When the last one was sent, or the view went live. */
  get savedAt(): number {
    return this.time;
  }

  startClock(now: number): void {
    this.time = now;
  }

  isOlderThan(time: number): boolean {
    return this.held && this.time < time;
  }

  /** The browser now has a checkpoint, or has none. */
  note(exists: boolean, now: number): void {
    this.held = exists;
    this.time = now;
  }
}
