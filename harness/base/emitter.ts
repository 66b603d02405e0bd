export type Undo = () => void;

/** `Events` gives each event's arguments. Node's own emitter does not run in a browser, and has no such types. */
export class Emitter<Events extends { [Event in keyof Events]: unknown[] }> {
  /** A list is replaced, never changed, so a listener may come or go while an event is under way. */
  private readonly listeners: { [Event in keyof Events]?: readonly ((...args: Events[Event]) => void)[] } = {};
  private count = 0;

  get isEmpty(): boolean {
    return this.count === 0;
  }

  on<Event extends keyof Events>(event: Event, listener: (...args: Events[Event]) => void): Undo {
    const { listeners } = this;
    listeners[event] = [...(listeners[event] ?? []), listener];
    this.count++;
    return () => {
      const before = listeners[event] ?? [];
      const others = before.filter((other) => other !== listener);
      this.count -= before.length - others.length;
      listeners[event] = others.length > 0 ? others : undefined;
    };
  }

  has(event: keyof Events): boolean {
    return this.listeners[event] !== undefined;
  }

  emit<Event extends keyof Events>(event: Event, ...args: Events[Event]): void {
    const listeners = this.listeners[event];
    if (listeners) for (const listener of listeners) listener(...args);
  }
}
