export const ACCOUNT_STATES = ['connecting', 'syncing', 'live', 'halted', 'down'] as const;

/** Only a live account takes new orders. Cancels are taken in every state. */
export type AccountState = (typeof ACCOUNT_STATES)[number];
