import { token } from "../base/services.ts";
import type { SiteIndex as SiteIndexClass } from "./site-index.ts";

/** The class's type and its service's token, under one name. */
export type SiteIndex = SiteIndexClass;
export const SiteIndex = token<SiteIndex>("SiteIndex");
