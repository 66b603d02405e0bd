export type Undo = () => void;

/** `Events` gives each event's arguments. Node's own emitter does not run in a browser, and has no such types. */
export class Emitter<Events extends { [Event in keyof Events]: unknown[] }> {
  /** A list is replaced, never changed, so a listener may come or go while an event is under way. */
  private readonly listeners: { [Event in keyof Events]?: readonly ((...args: Events[Event]) => void)[] } = {};

  on<Event extends keyof Events>(event: Event, listener: (...args: Events[Event]) => void): Undo {
    const { listeners } = this;
    listeners[event] = [...(listeners[event] ?? []), listener];
    return () => {
      const others = listeners[event]?.filter((other) => other !== listener);
      listeners[event] = others?.length ? others : undefined;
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
