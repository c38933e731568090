/** An answer that follows a changing question. */
import { effect, type ReadonlySignal, signal } from '@preact/signals';
import { messageOf } from '../../errors.js';

export interface Answered<Question, Value> {
  readonly busy: boolean;
  /** What `value` or `error` answers. While busy, this is an earlier question. */
  readonly question?: Question;
  readonly value?: Value;
  readonly error?: string;
}

/** One question is under way at a time, and those that are overtaken meanwhile are never asked. */
export function latest<Question, Value>(
  question: ReadonlySignal<Question | undefined>,
  ask: (question: Question) => Promise<Value>,
): ReadonlySignal<Answered<Question, Value>> {
  const answer = signal<Answered<Question, Value>>({ busy: false });
  const pursue = async (asked: Question | undefined): Promise<void> => {
    if (asked === undefined) return void (answer.value = { busy: false });
    answer.value = { ...answer.peek(), busy: true };
    const outcome = await ask(asked).then(
      (value) => ({ value }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    const overtaken = question.peek() !== asked;
    if (!overtaken || 'value' in outcome) answer.value = { ...outcome, question: asked, busy: overtaken };
    if (overtaken) await pursue(question.peek());
  };
  effect(() => {
    const asked = question.value;
    if (!answer.peek().busy) void pursue(asked);
  });
  return answer;
}
