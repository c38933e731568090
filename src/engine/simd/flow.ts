/**
 * Control flow for lanes that may go different ways. A variable is no place in memory, but a slot that names its present
 * value, so constants and uniform values stay known through assignments. Only where ways join does it become a local.
 *
 * A mask holds the live lanes. The others compute on, with values that no longer count: a lane that leaves by `break`,
 * `continue` or `return` has its variables put aside, and gets them back at the label that it jumped to. So a level
 * counter stays one number for all the lanes that are still in the loop.
 */
import type { Builder } from './builder.js';
import { type CodeBlock, constant, type Instruction, isSame, isVarying, type Local, type Scalar } from './code.js';

const MASK = 0;
const NO_LANE = constant('bool', 0);
/** An arm of fewer plain operations than this is cheaper to run than to skip. */
const WORTH_SKIPPING = 12;

/** One jump to a label: the slots then, and the place for the code that puts them aside. */
interface Exit {
  readonly slots: readonly Scalar[];
  readonly code: Instruction[];
  /** It lies in a loop, so lanes may take it in different rounds. */
  readonly repeats: boolean;
}

/** A place that lanes jump forward to. */
export class Label {
  readonly block: CodeBlock = { kind: 'block', body: [] };
  readonly exits: Exit[] = [];
  /** Lanes get here at different times. */
  isDivergent = false;
  /** Some lanes that entered do not get here. */
  losesLanes = false;

  /** `entry` has the slots as it was entered. */
  constructor(
    readonly entry: readonly Scalar[],
    readonly endsLoop: boolean = false,
  ) {}
}

export class Flow {
  /** False after a jump, where no lane is left. */
  isReached = true;
  slots: Scalar[];
  private readonly open: Label[] = [];
  private readonly carried = new Map<string, Map<number, Local['kind']>>();

  constructor(
    private readonly build: Builder,
    mask: Scalar,
  ) {
    this.slots = [mask];
  }

  get mask(): Scalar {
    return this.slots[MASK];
  }

  /** Runs `work`, and forgets the slots that it adds. */
  scoped(work: () => void): void {
    const { length } = this.slots;
    work();
    this.slots.length = length;
  }

  jump(target: Label): void {
    const code: Instruction[] = [];
    const passed = this.open.slice(this.open.indexOf(target));
    target.exits.push({
      slots: this.slots.slice(0, target.entry.length),
      code,
      repeats: passed.some(({ endsLoop }) => endsLoop),
    });
    // Other lanes may wait at any label that more lanes entered than are live now.
    const withOthers = passed.filter(({ entry }) => entry[MASK] !== this.mask);
    for (const label of withOthers) {
      label.isDivergent = true;
      label.losesLanes ||= label !== target;
    }
    this.build.body.push({ kind: 'list', body: code }, { kind: 'jump', target: (withOthers.at(-1) ?? target).block });
    this.isReached = false;
  }

  /** Runs `work` within a label. The lanes that reach its end go to `then`. */
  private inside(label: Label, work: () => void, then: Label): void {
    this.open.push(label);
    work();
    if (this.isReached) this.jump(then);
    this.open.pop();
  }

  /** Runs `work`, which may jump to the label, and goes on from there. */
  labelled(work: (label: Label) => void, endsLoop: boolean = false): void {
    const { build } = this;
    const label = new Label(this.slots.slice(), endsLoop);
    const moveTo = build.mark();
    this.inside(label, () => work(label), label);
    const last = build.body.at(-1);
    const isStraight =
      label.exits.length === 1 && !label.isDivergent && last?.kind === 'jump' && last.target === label.block;
    if (isStraight) {
      // Most functions end so. Without a block around them, what they have worked out stays known.
      build.body.length -= 2;
      this.slots = [...label.exits[0].slots];
      this.isReached = true;
      return;
    }
    moveTo(label.block.body);
    const slots = label.entry.map((_, slot) => (slot === MASK ? this.joinMasks(label) : this.join(label, slot)));
    build.body.push(label.block);
    this.slots = slots;
    this.isReached = label.exits.length > 0;
    if (label.losesLanes) this.leaveIfEmpty();
  }

  /** What a slot holds after the label. */
  private join({ entry, exits, isDivergent }: Label, slot: number): Scalar {
    const { build } = this;
    const before = entry[slot];
    if (exits.every(({ slots }) => isSame(slots[slot], before))) return before;
    const values = exits.map(({ slots }) => slots[slot]);
    const isOneValue = values.every((value) => isSame(value, values[0]));
    if (isOneValue && (values[0].kind === 'constant' || !isDivergent || (exits.length === 1 && !exits[0].repeats)))
      return values[0];
    const local = build.local(isDivergent || values.some(isVarying) ? 'varying' : 'uniform', before.type);
    if (isDivergent) build.assign(local, before);
    exits.forEach(({ slots, code }, n) => {
      if (isDivergent && isSame(values[n], before)) return;
      build.within(code, () =>
        build.assign(local, isDivergent ? build.select(local, values[n], slots[MASK]) : values[n]),
      );
    });
    return local;
  }

  private joinMasks({ entry, exits, losesLanes }: Label): Scalar {
    const { build } = this;
    if (!losesLanes) return entry[MASK];
    const arrived = build.local('varying', 'bool');
    build.assign(arrived, NO_LANE);
    for (const { slots, code } of exits)
      build.within(code, () => build.assign(arrived, build.operate('|', arrived, slots[MASK])));
    return arrived;
  }

  /** All the lanes may have gone past a label, to wait at one further out. */
  private leaveIfEmpty(): void {
    const outer = this.open.at(-1)!;
    const leave: Instruction = { kind: 'jump', target: outer.block };
    outer.isDivergent = true;
    if (this.isReached)
      this.build.body.push({ kind: 'if', condition: this.build.any(this.mask), body: [], otherwise: [leave] });
    else this.build.body.push(leave);
  }

  branch(condition: Scalar, yes: () => void, no: () => void): void {
    const { build } = this;
    if (condition.kind === 'constant') return condition.value ? yes() : no();
    this.labelled((end) => {
      if (condition.kind === 'uniform') {
        const [body, otherwise] = [yes, no].map((arm) => this.uniformArm(arm, end));
        build.body.push({ kind: 'if', condition, body, otherwise });
        return;
      }
      const masks = [condition, build.not(condition)].map((own) => build.operate('&', this.mask, own));
      [yes, no].forEach((arm, n) => this.varyingArm(arm, masks[n], end));
    });
  }

  private uniformArm(work: () => void, end: Label): Instruction[] {
    const body: Instruction[] = [];
    this.slots = [...end.entry];
    this.isReached = true;
    this.build.within(body, () => {
      work();
      if (this.isReached) this.jump(end);
    });
    return body;
  }

  /** Its own label makes a jump stop at its end, as the other arm's lanes wait there. */
  private varyingArm(work: () => void, mask: Scalar, end: Label): void {
    const { build } = this;
    const arm = new Label(end.entry);
    this.slots = end.entry.with(MASK, mask);
    this.isReached = true;
    build.within(arm.block.body, () => this.inside(arm, work, end));
    const { body } = arm.block;
    const isPlain = (own: Instruction): boolean => own.kind === 'operation' && own.to !== undefined;
    const isCheap =
      end.exits.at(-1)?.slots[MASK] === mask && body.length < WORTH_SKIPPING && body.slice(0, -2).every(isPlain);
    build.body.push(isCheap ? arm.block : { kind: 'if', condition: build.any(mask), body: [arm.block], otherwise: [] });
  }

  /** `round` is given the labels of `break` and of `continue`, and `update` follows it. `name` tells the loop from all others. */
  loop(name: string, round: (end: Label, next: Label) => void, update: () => void): void {
    // An inner loop is built again with each try of the outer one, and starts from what it has learnt.
    const carried = this.carried.get(name) ?? new Map<number, Local['kind']>();
    this.carried.set(name, carried);
    this.labelled((end) => {
      end.entry.forEach((value, slot) => carried.has(slot) && isVarying(value) && carried.set(slot, 'varying'));
      while (!this.tryLoop(end, carried, () => this.labelled((next) => round(end, next)), update));
    }, true);
  }

  /**
   * Builds the loop as if only the `carried` slots changed from round to round, and were of these kinds. Where that
   * proves wrong, it corrects them, takes back what it built, and returns false.
   */
  private tryLoop(end: Label, carried: Map<number, Local['kind']>, round: () => void, update: () => void): boolean {
    const { build } = this;
    const before = this.open.map((label) => ({ label, exits: label.exits.length, flags: { ...label } }));
    const locals = new Map([...carried].map(([slot, kind]) => [slot, build.local(kind, end.entry[slot].type)]));
    const start = end.entry.map((value, slot) => locals.get(slot) ?? value);
    const loop: CodeBlock = { kind: 'loop', body: [] };
    let holds = true;
    this.slots = [...start];
    this.isReached = true;
    build.within(loop.body, () => {
      round();
      if (this.isReached) update();
      if (!this.isReached) return;
      this.slots.forEach((value, slot) => {
        // A float that changes nearly always proves to vary, and taking that at once saves a try.
        const kind = isVarying(value) || isVarying(start[slot]) || value.type === 'f32' ? 'varying' : 'uniform';
        if (isSame(value, start[slot]) || carried.get(slot) === kind) return;
        carried.set(slot, kind);
        holds = false;
      });
      if (holds) this.carryOver(locals, loop);
    });
    this.isReached = false;
    if (holds) {
      for (const [slot, local] of locals) build.assign(local, end.entry[slot]);
      build.body.push(loop);
    } else for (const { label, exits, flags } of before) Object.assign(label, flags).exits.length = exits;
    return holds;
  }

  /** All are read before any is written, as one may take another's old value. */
  private carryOver(locals: ReadonlyMap<number, Local>, loop: CodeBlock): void {
    const { build } = this;
    const copies = [...locals].map(([slot, local]) => {
      const copy = build.local(local.kind, local.type);
      build.assign(copy, this.slots[slot]);
      return [local, copy];
    });
    for (const [local, copy] of copies) build.assign(local, copy);
    build.body.push({ kind: 'jump', target: loop });
  }
}
