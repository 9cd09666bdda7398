import { useEffect } from 'preact/hooks';
import { HoldingsPage } from '../holdings/holdings-page.js';
import { RiskPage } from '../holdings/risk-page.js';
import { FillsPage } from '../orders/fills-page.js';
import { OrderDetail } from '../orders/order-detail.js';
import { OrdersPage } from '../orders/orders-page.js';
import { Ticket } from '../orders/ticket.js';
import { OverviewPage } from '../overview/overview-page.js';
import { useDesk } from '../state/desk.js';
import { keyOf } from '../state/order-list.js';
import { classes, type View } from '../ui/view.js';
import { Banners } from './banners.js';
import { Notices } from './notices.js';
import { type Page, page } from './pages.js';
import { QuestionDialog } from './question-dialog.js';
import { listenForShortcuts } from './shortcuts.js';
import { StatusBar } from './status-bar.js';
import { TopBar } from './top-bar.js';

const VIEWS: Readonly<Record<Page, () => View>> = {
  overview: OverviewPage,
  orders: OrdersPage,
  fills: FillsPage,
  holdings: HoldingsPage,
  risk: RiskPage,
};

export function Shell(): View {
  const desk = useDesk();
  const Current = VIEWS[page.value];
  const drawer = desk.screen.drawer.value;
  const question = desk.screen.question.value;
  useEffect(() => listenForShortcuts(desk), [desk]);
  return (
    <div class="shell">
      <TopBar />
      <Banners />
      <div class={classes('workspace', typeof desk.link.value === 'object' && 'offline')}>
        <main>
          <Current />
        </main>
        {drawer === 'ticket' && <Ticket />}
        {typeof drawer === 'object' && <OrderDetail key={keyOf(drawer)} id={drawer} />}
      </div>
      <StatusBar />
      <Notices />
      {question && <QuestionDialog question={question} />}
    </div>
  );
}
