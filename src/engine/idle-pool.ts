/** In milliseconds. */
export const MAX_IDLE_TIME = 5000;

/** Keeps what is costly to make from one run to the next. It never keeps the process alive. */
export class IdlePool<Item> {
  /** The newest comes first. */
  private readonly idle: { item: Item; expiry: NodeJS.Timeout }[] = [];

  /** `discard` gets each item that has waited too long, or that newer ones have crowded out. */
  constructor(
    private readonly capacity: number,
    private readonly discard: (item: Item) => void = () => {},
  ) {}

  get size(): number {
    return this.idle.length;
  }

  put(item: Item): void {
    const expiry = setTimeout(() => this.expire(item), MAX_IDLE_TIME).unref();
    this.idle.unshift({ item, expiry });
    if (this.idle.length > this.capacity) this.expire(this.idle[this.capacity].item);
  }

  /** The newest that suits, so that those which are not needed grow old. */
  take(suits: (item: Item) => boolean = () => true): Item | undefined {
    const index = this.idle.findIndex(({ item }) => suits(item));
    if (index < 0) return undefined;
    const [{ item, expiry }] = this.idle.splice(index, 1);
    clearTimeout(expiry);
    return item;
  }

  private expire(item: Item): void {
    this.take((other) => other === item);
    this.discard(item);
  }
}
