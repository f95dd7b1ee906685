import "reflect-metadata";
import { container, instanceCachingFactory } from "tsyringe";
import type { Services, Token } from "../../base/services.ts";
import { suggest } from "../../base/spelling.ts";
import type { Injectable, Provider } from "./plugin.ts";
import { ReleasedNames } from "./released-names.ts";

/** One run's services. Nothing is ever registered in the root container, so runs share nothing. */
export class Container implements Services {
  private readonly scope = container.createChildContainer();
  private readonly factories = new Map<string, () => unknown>();
  private readonly underway = new Set<string>();
  private readonly releasedNames = new ReleasedNames();

  constructor(providers: readonly Provider[]) {
    for (const provider of providers) this.provide(provider);
  }

  get<Service>(token: Token<Service>): Service {
    if (!this.scope.isRegistered(token)) {
      throw new Error(
        `No plugin provides the service "${String(token)}".${suggest(String(token), this.factories.keys())}`,
      );
    }
    if (this.underway.has(token))
      throw new Error(`The service "${token}" needs itself: ${[...this.underway, token].join(" → ")}.`);
    this.underway.add(token);
    try {
      return this.scope.resolve<Service>(token);
    } finally {
      this.underway.delete(token);
    }
  }

  /**
   * `@inject` leaves its tokens in the class's metadata, which every copy of tsyringe shares, whereas `@injectable`
   * tells only its own copy. Reading the metadata here lets a plugin bring a copy of its own.
   */
  construct<Instance>(Class: Injectable<Instance>): Instance {
    const marked: Record<number, string | { token: string }> = Reflect.getMetadata("injectionTokens", Class) ?? {};
    const tokens = Class.inject ?? Object.values(marked).map((mark) => (typeof mark === "string" ? mark : mark.token));
    return new Class(...(tokens.map((token) => this.get(token)) as never[]));
  }

  private provide(provider: Provider): void {
    const { token } = provider;
    const replaced =
      this.factories.get(token) ??
      (() => {
        throw new Error(`There is no earlier "${token}" service to replace.`);
      });
    const create = (): unknown =>
      "create" in provider ? provider.create(this, replaced) : this.construct(provider.useClass);
    const factory = (): unknown => this.releasedNames.adapt(token, create());
    this.factories.set(token, factory);
    this.scope.register(token, { useFactory: instanceCachingFactory(factory) });
  }
}
