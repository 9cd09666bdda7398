import { useDesk } from '../state/desk.js';
import { Foreign } from '../ui/labels.js';
import { classes, type View } from '../ui/view.js';

export function Notices(): View {
  const { screen } = useDesk();
  return (
    <div class="notices" role="log" aria-label="Notices">
      {screen.notices.value.map(({ id, text, isFailure }) => (
        <p key={id} class={classes('notice', isFailure ? 'bad' : 'good')}>
          <Foreign text={text} />
          <button class="quiet" aria-label="Dismiss" onClick={() => screen.dismiss(id)}>
            ✕
          </button>
        </p>
      ))}
    </div>
  );
}
