/** A `load` that hangs holds up the next for this long, and no longer. */
const MAX_WAIT_MS = 30_000;

/**
 * The refreshes of one page: at most one runs, and one waits. All who ask meanwhile share the one that waits, which starts
 * after their call, so none of them sees older data.
 */
export class RefreshQueue {
  private readonly work: (quiet: boolean) => Promise<void>;
  private running: Promise<void> | undefined;
  private next: { done: Promise<void>; quiet: boolean } | undefined;

  constructor(work: (quiet: boolean) => Promise<void>) {
    this.work = work;
  }

  ask(quiet: boolean): Promise<void> {
    if (this.next) this.next.quiet &&= quiet;
    else if (this.running) this.next = { done: this.after(this.running), quiet };
    return this.next?.done ?? this.start(quiet);
  }

  private async after(running: Promise<void>): Promise<void> {
    await new Promise((resolve) => {
      const timer = setTimeout(resolve, MAX_WAIT_MS).unref();
      running.then(resolve, resolve).finally(() => clearTimeout(timer));
    });
    const quiet = this.next?.quiet === true;
    this.next = undefined;
    return this.start(quiet);
  }

  private start(quiet: boolean): Promise<void> {
    const own: Promise<void> = this.work(quiet).finally(() => {
      if (this.running === own) this.running = undefined;
    });
    this.running = own;
    return own;
  }
}
