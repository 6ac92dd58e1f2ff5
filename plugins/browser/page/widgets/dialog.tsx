import { useLayoutEffect, useRef } from 'preact/hooks';
import { Cell, useObserved } from '../observable.ts';

interface Question {
  readonly title: string;
  readonly warning?: string;
  /** The label of the button that agrees. */
  readonly verb: string;
  /** Asks for a name, starting from this one. */
  readonly name?: string;
}

const asked = new Cell<(Question & { answer(text: string | undefined): void }) | undefined>(undefined);

/** Gives the name that was typed, or an empty one if none was asked for. Undefined if the user declines. */
export const ask = (question: Question): Promise<string | undefined> =>
  new Promise((answer) => asked.set({ ...question, answer }));

export function Dialog() {
  const question = useObserved(asked).value;
  const dialog = useRef<HTMLDialogElement>(null);
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    dialog.current?.showModal();
    if (!input.current || question?.name === undefined) return;
    input.current.value = question.name;
    input.current.setSelectionRange(0, question.name.replace(/(.)\.[^.]*$/, '$1').length);
  }, [question]);
  if (!question) return null;

  const finish = (text: string | undefined): void => {
    // Closing it, before it is removed, gives the focus back.
    dialog.current?.close();
    asked.set(undefined);
    question.answer(text);
  };
  const agree = (event: Event): void => {
    event.preventDefault();
    finish(input.current?.value ?? '');
  };
  return (
    <dialog ref={dialog} aria-label={question.title} onCancel={() => finish(undefined)}>
      <form onSubmit={agree}>
        <h2>{question.title}</h2>
        {question.warning && <p>{question.warning}</p>}
        {question.name !== undefined && <input ref={input} aria-label="Name" required spellcheck={false} />}
        <div class="buttons">
          <button type="button" onClick={() => finish(undefined)}>
            Cancel
          </button>
          <button type="submit" class={question.warning ? 'danger' : 'primary'}>
            {question.verb}
          </button>
        </div>
      </form>
    </dialog>
  );
}
