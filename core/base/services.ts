/** How code asks for a service. The container that answers is in `flow/plugins`. */
import "reflect-metadata";

export { inject } from "tsyringe";

/** A token is a plain string, so that two copies of this package agree on it. `service` exists only for the compiler. */
export type Token<Service> = string & { readonly service?: Service };

export function token<Service>(name: string): Token<Service> {
  return name;
}

/** Finds the services of one run. Each is made when first asked for, and once. */
export interface Services {
  get<Service>(token: Token<Service>): Service;
}
