import { isParent, type Order, type Refusal } from '#domain';
import { Books, type BooksOptions } from './books/books.js';
import { Parents } from './parents/parents.js';
import type { FindPeer } from './parents/peer.js';
import type { ExpiryScheduler } from './ports/expiry.port.js';
import type { StoredBooks } from './ports/store.port.js';
import type { Venue } from './ports/venue.port.js';
import { QuoteBoard } from './quote-board.js';
import { Inquiry } from './reconciler/inquiry.js';
import { Pass } from './reconciler/pass.js';
import { Reconciler } from './reconciler/reconciler.js';
import { StreamWatch } from './reconciler/stream-watch.js';
import { Commitments } from './risk/commitments.js';
import type { Controls } from './risk/controls.js';
import { Risk } from './risk/risk.js';
import { Amender } from './trading/amender.js';
import { Canceller } from './trading/canceller.js';
import { Desk } from './trading/desk.js';
import { Lifetimes } from './trading/lifetimes.js';
import { Sender } from './trading/sender.js';
import { VenueNews } from './trading/venue-news.js';
import { VenueLink } from './venue-link.js';

export interface EngineOptions extends BooksOptions {
  readonly exchangeId: string;
  readonly venue: Venue;
  readonly expiries: ExpiryScheduler;
  readonly maxOpenOrders: number;
  readonly newId: () => string;
  readonly isConnected: (connectionId: string) => boolean;
  readonly isLeaseHeld: () => boolean;
  readonly controls: () => Controls;
  readonly findPeer: FindPeer;
}

export interface EngineParts {
  readonly amender: Amender;
  readonly books: Books;
  readonly canceller: Canceller;
  readonly desk: Desk;
  readonly inquiry: Inquiry;
  readonly lifetimes: Lifetimes;
  readonly link: VenueLink;
  readonly news: VenueNews;
  readonly parents: Parents;
  readonly quotes: QuoteBoard;
  readonly reconciler: Reconciler;
  readonly risk: Risk;
  readonly sender: Sender;
}

/** Wires an engine together. */
export function assemble(
  options: EngineOptions,
  stored: StoredBooks,
  whyClosed: () => Refusal | undefined,
): EngineParts {
  const { runtime, venue, feed, controls, isLeaseHeld } = options;
  const books = new Books(options, stored);
  const quotes = new QuoteBoard(runtime, venue, feed);
  const commitments = new Commitments(books, stored.orders);
  const risk = new Risk(runtime, books, { quotes, controls, commitments });
  const watch = new StreamWatch(runtime, venue);
  const news: VenueNews = new VenueNews(runtime, books, venue, {
    newId: options.newId,
    onStrayFill: (stray) => inquiry.suspectStray(stray),
    onDropped: () => reconciler.onDroppedNews(),
    onFoundByPolling: ({ timeMs }) => watch.onFoundByPolling(timeMs),
  });
  const inquiry = new Inquiry(runtime, books, venue, news);
  const sender = new Sender(runtime, books, venue, { news, risk, quotes, isLeaseHeld });
  const canceller = new Canceller(runtime, books, venue, { sender, news, inquiry });
  const amender = new Amender(runtime, books, venue, { sender, news, risk, whyClosed });
  const isDraining = (): boolean => whyClosed()?.code === 'SHUTTING_DOWN';
  const parents = new Parents(runtime, books, venue, { ...options, risk, isDraining });
  const cancel = (order: Order): void => (isParent(order) ? parents : canceller).cancel(order);
  const pass = new Pass(runtime, books, venue, { news, inquiry }, stored.fillCursorMs);
  const reconciler = new Reconciler(runtime, venue, { pass, journal: books.journal, feed });
  const lifetimes = new Lifetimes(runtime, books, { ...options, cancel });
  const link = new VenueLink(runtime, books, venue, { news, reconciler, watch, quotes, feed });
  const desk = new Desk(runtime, books, venue, {
    ...options,
    sender,
    canceller,
    amender,
    parents,
    whyClosed,
  });
  return {
    amender,
    parents,
    books,
    canceller,
    desk,
    inquiry,
    lifetimes,
    link,
    news,
    quotes,
    reconciler,
    risk,
    sender,
  };
}
