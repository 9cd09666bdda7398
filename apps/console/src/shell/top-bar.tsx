import { askToHalt } from '../actions/account-actions.js';
import { words } from '../format/text.js';
import { useDesk } from '../state/desk.js';
import { classes, type View } from '../ui/view.js';
import { page, PAGES } from './pages.js';

export function TopBar(): View {
  const desk = useDesk();
  const { scope, drawer } = desk.screen;
  const hasLive = desk.idsIn(scope.value).some((id) => desk.isLive(id));
  return (
    <header class={classes('top-bar', hasLive && 'on-live')}>
      <h1 class="brand">oems</h1>
      <nav aria-label="Pages">
        {PAGES.map((name) => (
          <a href={`#${name}`} aria-current={page.value === name ? 'page' : undefined}>
            {words(name)}
            {name === 'overview' && <AttentionCount />}
          </a>
        ))}
      </nav>
      {hasLive && <span class="tag live">Live</span>}
      <select
        aria-label="Accounts shown"
        value={scope.value ?? ''}
        onChange={(event) => (scope.value = event.currentTarget.value || undefined)}
      >
        <option value="">All accounts</option>
        {desk.idsIn(undefined).map((id) => (
          <option key={id}>{id}</option>
        ))}
      </select>
      {desk.may('trade') && (
        <button class="primary" onClick={() => (drawer.value = 'ticket')}>
          New order
        </button>
      )}
      {desk.may('admin') && (
        <button class="danger" onClick={() => askToHalt(desk, scope.value)}>
          {scope.value ? 'Halt account' : 'Halt all'}
        </button>
      )}
    </header>
  );
}

/** Of every account, in scope or not, so that no page hides trouble. */
function AttentionCount(): View {
  const total = (useDesk().statuses.latest.value ?? []).reduce(
    (sum, { state, unknown_orders = 0, open_breaks = 0 }) =>
      sum + unknown_orders + open_breaks + Number(state === 'down'),
    0,
  );
  return total > 0 && <span class="tag solid bad">{total}</span>;
}
