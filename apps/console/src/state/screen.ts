import { signal } from '@preact/signals';
import type { View } from '../ui/view.js';
import type { OrderId } from './order-list.js';

const NOTICES_KEPT = 4;
const NOTICE_MS = 5_000;

export interface Question {
  readonly title: string;
  /** Its named inputs are handed to `act`. */
  readonly body: View;
  readonly verb: string;
  readonly isDestructive?: boolean;
  /** The accounts that it touches. */
  readonly exchangeIds: readonly string[];
  /** Resolves with what to tell the person, if anything. */
  act(form: FormData): Promise<string | undefined>;
}

interface Notice {
  readonly id: number;
  readonly text: string;
  readonly isFailure: boolean;
}

/** What the person has chosen, is being asked, and is being told. */
export class Screen {
  /** One account, or all of them. */
  readonly scope = signal<string | undefined>(undefined);
  readonly drawer = signal<'ticket' | OrderId | undefined>(undefined);
  readonly question = signal<Question | undefined>(undefined);
  readonly notices = signal<readonly Notice[]>([]);
  private lastNoticeId = 0;

  covers(exchangeId: string): boolean {
    return (this.scope.value ?? exchangeId) === exchangeId;
  }

  showOrder({ exchange_id, client_order_id }: OrderId): void {
    this.drawer.value = { exchange_id, client_order_id };
  }

  ask(question: Question): void {
    this.question.value = question;
  }

  /** A failure stays until it is dismissed. */
  tell(text: string, isFailure = false): void {
    const id = ++this.lastNoticeId;
    this.notices.value = [...this.notices.value, { id, text, isFailure }].slice(-NOTICES_KEPT);
    if (!isFailure) setTimeout(() => this.dismiss(id), NOTICE_MS);
  }

  dismiss(id: number): void {
    this.notices.value = this.notices.value.filter((notice) => notice.id !== id);
  }
}
