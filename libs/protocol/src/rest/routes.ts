import type { z } from 'zod';
import { ADMIN_ROUTES } from './admin.routes.js';
import { CONTROL_ROUTES } from './control.routes.js';
import { TRADING_ROUTES } from './trading.routes.js';

/** Every REST route. The daemon takes each one's method, path, role and input checks from here. */
export const ROUTES = { ...TRADING_ROUTES, ...ADMIN_ROUTES, ...CONTROL_ROUTES };

type Routes = typeof ROUTES;
export type RouteName = keyof Routes;
export type QueryOf<Name extends RouteName> = z.output<Routes[Name]['query']>;
export type BodyOf<Name extends RouteName> = Routes[Name] extends { body: infer Body }
  ? z.output<Body>
  : undefined;
export type ResponseOf<Name extends RouteName> = z.output<Routes[Name]['response']>;
