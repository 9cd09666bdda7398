import { words } from '../format/text.js';
import { signOut } from '../session/session.js';
import { useDesk } from '../state/desk.js';
import { classes, type View } from '../ui/view.js';
import { switchTheme, theme } from './theme.js';

export function StatusBar(): View {
  const desk = useDesk();
  const { authentication, key_name, role } = desk.caller;
  const link = desk.link.value;
  const version = desk.accounts.value[0]?.info.server_version;
  const hints = [
    ['1–5', 'pages'],
    ['/', 'search'],
    desk.may('trade') && ['N', 'new order'],
    desk.may('admin') && ['H', 'halt'],
  ].filter((hint) => hint !== false);
  return (
    <footer class="status-bar">
      {typeof link === 'object' ? (
        <span class="state bad">Disconnected</span>
      ) : (
        <span class={classes('state', link === 'connected' ? 'good' : 'warn')}>{words(link)}</span>
      )}
      <span class="aside">{version && `oems ${version} · `}Times in UTC</span>
      <span class="hints aside">
        {hints.map(([key, meaning]) => (
          <span>
            <kbd>{key}</kbd> {meaning}
          </span>
        ))}
      </span>
      <span class="caller">
        {authentication ? (
          <>
            <bdi>{key_name}</bdi> · {role}
          </>
        ) : (
          'Authentication off'
        )}
      </span>
      <button class="quiet" onClick={switchTheme}>
        {theme.value === 'dark' ? 'Light theme' : 'Dark theme'}
      </button>
      {authentication && (
        <button class="quiet" onClick={() => signOut()}>
          Sign out
        </button>
      )}
    </footer>
  );
}
