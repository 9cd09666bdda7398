// Rests an order, cancels it, then buys at the market. Run it beside `npm start`:
//   node examples/bot.js [ws://127.0.0.1:8080]
import WebSocket from 'ws';

const url = process.argv[2] ?? 'ws://127.0.0.1:8080';
const key = process.env.OEMS_ADMIN_KEY;
const socket = new WebSocket(url, { headers: key ? { 'X-CoinAPI-Key': key } : {} });

// An id is taken for good, and a request repeated under it never makes a second order.
const restingId = `bot-${crypto.randomUUID()}`;
const crossingId = `bot-${crypto.randomUUID()}`;
let hasStarted = false;

function send(type, fields) {
  socket.send(JSON.stringify({ type, exchange_id: 'PAPER', ...fields }));
}

function buy(id, price, timeInForce) {
  send('ORDER_NEW_SINGLE_REQUEST', {
    client_order_id: id,
    symbol_id_coinapi: 'PAPER_SPOT_BTC_USDT',
    side: 'BUY',
    order_type: 'LIMIT',
    time_in_force: timeInForce,
    amount_order: 0.01,
    price,
  });
}

function onServerInfo({ venue, account_state }) {
  // A name proves nothing: an account called PAPER could hold real money.
  if (venue !== 'paper') fail('PAPER is not a paper account, so this bot will not trade.');
  if (hasStarted || account_state !== 'live') return;
  hasStarted = true;
  buy(restingId, 10_000, 'GOOD_TILL_CANCEL');
}

function onReport({ client_order_id: id, status, price, amount_filled, avg_px, error_message }) {
  if (id !== restingId && id !== crossingId) return;
  console.log(`Buy at up to ${price}: ${status}`);
  if (id === restingId && status === 'NEW') {
    send('ORDER_CANCEL_SINGLE_REQUEST', { client_order_id: id });
  } else if (id === restingId && status === 'CANCELED') {
    buy(crossingId, 250_000, 'IMMEDIATE_OR_CANCEL');
  } else if (status === 'FILLED') {
    console.log(`Bought ${amount_filled} BTC at ${avg_px}`);
    process.exit(0);
  } else if (status === 'CANCELED' || status === 'REJECTED') {
    fail(error_message ?? 'The order did not fill.');
  }
}

function fail(reason) {
  console.error(reason);
  process.exit(1);
}

socket.on('message', (frame) => {
  const message = JSON.parse(frame);
  if (message.type === 'MESSAGE_REJECT') fail(`Refused: ${message.message}`);
  if (message.exchange_id !== 'PAPER') return;
  if (message.type === 'SERVER_INFO') onServerInfo(message);
  if (message.type === 'ORDER_EXEC_REPORT_UPDATE') onReport(message);
});
socket.on('error', (error) => fail(`Cannot reach the daemon: ${error.message || error.code}`));
socket.on('close', () => fail('The daemon closed the connection.'));
setTimeout(() => fail('Gave up after 30 s. Does the daemon have an account PAPER?'), 30_000);
