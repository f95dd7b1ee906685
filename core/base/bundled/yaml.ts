export { isMap, isNode, isScalar, isSeq, LineCounter, parse, parseDocument, stringify, visit } from "yaml";
