import { useLayoutEffect, useRef } from 'preact/hooks';
import { perform } from '../actions/perform.js';
import { useDesk } from '../state/desk.js';
import type { Question } from '../state/screen.js';
import { AccountName } from '../ui/labels.js';
import { classes, type View } from '../ui/view.js';

export function QuestionDialog({ question }: { question: Question }): View {
  const desk = useDesk();
  const dialog = useRef<HTMLDialogElement>(null);
  const { title, body, verb, isDestructive, exchangeIds } = question;
  const isLive = exchangeIds.some((id) => desk.isLive(id));
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = (): void => {
    // First, so that the focus goes back to where it was.
    dialog.current?.close();
    desk.screen.question.value = undefined;
  };
  return (
    <dialog ref={dialog} class={classes(isLive && 'on-live')} aria-label={title} onCancel={close}>
      {isLive && <p class="live-strip">Live account · real money</p>}
      <form
        class="form"
        onSubmit={(event) => {
          event.preventDefault();
          if (desk.screen.question.value !== question) return;
          const form = new FormData(event.currentTarget);
          close();
          perform(desk, verb, question.act(form));
        }}
      >
        <h2>{title}</h2>
        <p class="accounts">
          {exchangeIds.map((id) => (
            <AccountName id={id} />
          ))}
        </p>
        {body}
        <footer>
          {/* It has the focus, so that a key held down confirms nothing. */}
          <button type="button" autofocus onClick={close}>
            Back
          </button>
          <button class={isDestructive ? 'danger solid' : 'primary'}>{verb}</button>
        </footer>
      </form>
    </dialog>
  );
}
