import { Router } from '#engine';
import { Auditor } from './auditor.js';
import { exact, FakeExchange, PERP, SPOT } from './fake-exchange.js';
import { FakeStore } from './fake-store.js';
import { FakeVenue } from './fake-venue.js';
import { auditEnding } from './final-audit.js';
import { SimulatedBot } from './simulated-bot.js';
import { Life } from './timeline.js';
import { CALM, drawWeather } from './weather.js';
import { World } from './world.js';

const OPENING_MS = 15_000;
const STORM_MS = 30_000;
const HEALING_MS = 150_000;
const RECONCILE_EVERY_MS = 10_000;

interface SimulationOptions {
  readonly print?: (line: string) => void;
  /** Lets a test break a part on purpose, to show that the auditor notices. */
  readonly sabotage?: { store?: (store) => unknown; venue?: (venue) => unknown };
}

/** The real router, engine and reconciler, between a random bot and a faulty store and venue. */
export class Simulation {
  readonly world: World;
  readonly store: FakeStore;
  readonly exchange: FakeExchange;
  readonly auditor: Auditor;
  private readonly bot: SimulatedBot;
  private readonly capabilities;
  private daemon?: { life: Life; router: Router; venue?: FakeVenue };
  private idCount = 0;
  private deposited = 0;

  constructor(
    seed: number,
    private readonly options: SimulationOptions = {},
  ) {
    const world = (this.world = new World(seed, options.print));
    this.store = new FakeStore(world);
    this.exchange = new FakeExchange(world, world.dice.pick([0, -30_000, 30_000]));
    this.auditor = new Auditor(world, this.store, this.exchange);
    this.bot = new SimulatedBot(world, this.store, this.auditor);
    this.capabilities = {
      timesInForce: ['GOOD_TILL_CANCEL', 'IMMEDIATE_OR_CANCEL'],
      instructions: ['MAKER_OR_CANCEL'],
      canStream: true,
      canMarket: true,
      canAmend: world.dice.chance(0.5),
      readLagMs: world.dice.pick([0, 300, 4_000]),
      lateBookingMs: world.dice.pick([0, 5_000, 5_000]),
    };
  }

  async run(): Promise<World> {
    const { world, store, exchange, auditor, bot } = this;
    this.boot();
    await world.timeline.runFor(OPENING_MS);

    world.weather = drawWeather(world.dice);
    world.trace(() => JSON.stringify([this.capabilities, world.weather]));
    for (let atMs = 0; atMs < STORM_MS; atMs += world.dice.pick([0, 3, 30, 300, 900])) {
      world.timeline.after(atMs, () => this.happen());
    }
    await world.timeline.runFor(
      STORM_MS,
      () => this.daemon && world.strikes('crash') && this.crash(),
    );

    // A mute stream stays mute: noticing that is the engine's job.
    world.weather = CALM;
    await world.timeline.runFor(HEALING_MS / 2);
    bot.reconnect();
    bot.cancelParents();
    await world.timeline.runFor(HEALING_MS / 2);

    const { feed } = this.daemon.router.accounts[0];
    auditEnding({ world, store, exchange, auditor, feed, deposited: this.deposited });
    world.check(
      bot.unanswered.size === 0,
      () => `unanswered: ${JSON.stringify([...bot.unanswered])}`,
    );
    world.counts.orders = store.orders.size;
    world.counts.parents = [...store.orders.values()].filter((order) => order.strategy).length;
    world.counts.children = [...store.orders.values()].filter((order) => order.parent).length;
    world.counts.amended = [...store.orders.values()].filter((order) => order.original).length;
    world.counts.fills = exchange.fills.length;
    return world;
  }

  private happen(): void {
    const { world, exchange } = this;
    const { dice } = world;
    if (world.strikes('storeOutage'))
      this.store.downUntilMs = world.nowMs + dice.between(1, 12_000);
    if (world.strikes('streamCut')) this.daemon?.venue?.reconnect();
    if (world.strikes('streamMute')) this.daemon?.venue?.mute();
    exchange.price = Math.min(Math.max(exchange.price + dice.between(-2, 2), 90), 110);
    const roll = dice.between(1, 100);
    const order = dice.pick(exchange.open());
    if (roll <= 58) this.bot.act();
    else if (order && roll <= 88)
      exchange.fill(order, dice.between(1, order.amount - order.filled));
    else if (order && roll <= 92) exchange.end(order, 'CANCELED');
    else if (roll > 92 && roll <= 97) this.tradeByHand();
    else if (roll > 97 && roll <= 99 && exchange.position !== 0) exchange.liquidate();
    else if (roll === 100) {
      this.deposited += 1_000;
      exchange.deposit(1_000);
    }
  }

  private tradeByHand(): void {
    const { dice } = this.world;
    const { symbolId } = dice.pick([SPOT, PERP]);
    const terms = { side: dice.pick(['BUY', 'SELL']), amount: 5, price: 99 };
    this.exchange.book({ symbolId, ...terms, timeInForce: 'GOOD_TILL_CANCEL' });
  }

  private crash(): void {
    this.daemon.life.isAlive = false;
    this.daemon.venue?.mute();
    this.daemon = undefined;
    this.bot.detach();
    this.world.timeline.after(this.world.dice.pick([0, 5, 200, 3_000]), () => this.boot());
  }

  private boot(): void {
    const { world, exchange, capabilities } = this;
    const { sabotage } = this.options;
    const life = new Life(world.timeline);
    const command = (each) => router.accounts[0].command(each);
    const store = this.store.connect(life);
    const newId = () => `id${++this.idCount}`;
    const createVenue = async () => {
      const onSend = (id) => this.auditor.onSend(id);
      daemon.venue = new FakeVenue(world, life, {
        exchange,
        capabilities,
        newClientId: newId,
        onSend,
        onQuote: (symbolId, price) => this.auditor.onQuote(symbolId, price),
      });
      sabotage?.venue?.(daemon.venue);
      return daemon.venue;
    };
    const schedule = (_, clientOrderId, atMs) => {
      if (world.strikes('expiryJobLost')) return;
      life.after(Math.max(atMs - world.nowMs, 0), () => command({ kind: 'expire', clientOrderId }));
    };
    sabotage?.store?.(store);
    const router = new Router([
      {
        exchangeId: 'X',
        venue: 'fake',
        createVenue,
        store,
        expiries: { schedule, unschedule: () => undefined },
        clock: life,
        logger: this.logger(),
        newId,
        maxOpenOrders: 60,
        // Few, so that late news and repeated requests have to go through the store.
        settledOrdersKept: world.dice.pick([0, 4]),
      },
    ]);
    const daemon = (this.daemon = { life, router, venue: undefined });
    const reconcile = () => {
      command({ kind: 'reconcile' });
      life.after(RECONCILE_EVERY_MS, reconcile);
    };
    life.after(RECONCILE_EVERY_MS, reconcile);
    // No order reaches it, but it makes some wait for a quote, which a crash can interrupt.
    const limits = { maxOrderNotional: { '*': exact(1e9) } };
    if (world.dice.chance(0.25)) router.accounts[0].setControls({ limits });
    this.bot.attach(router);
    router.start();
  }

  private logger() {
    const log = (fields, message) => {
      this.world.trace(() => `log: ${message} ${JSON.stringify(fields)}`);
      this.world.check(!fields.err, () => `the engine broke: ${fields.err.stack}`);
    };
    return { debug: log, info: log, warn: log, error: log };
  }
}
