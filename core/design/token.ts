import { token } from "../base/services.ts";
import type { Design as DesignClass } from "./design.ts";

/** The class's type and its service's token, under one name. */
export type Design = DesignClass;
export const Design = token<Design>("Design");
