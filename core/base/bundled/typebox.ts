export { default as Type } from "typebox";
