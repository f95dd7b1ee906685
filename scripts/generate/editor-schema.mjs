import { configSchemaWith, optionsSchemaOf, stepSchemas } from "../../dist/core/flow/config/schema.js";

/** The config's JSON Schema, with the built-in names and options for completion. Other names may come from plugins. */
export function editorSchema({ transforms, presets, metrics }) {
  const step = { $ref: "#/definitions/step" };
  const { use, repeat, bestOf, amendment } = stepSchemas(step);
  const nameAmong = (entries) => ({
    type: "string",
    anyOf: [...entries.map(({ name, summary }) => ({ const: name, description: summary })), {}],
  });
  const stepName = nameAmong([...transforms.all, ...presets.all]);
  const optionsByTransform = transforms.all.map((transform) => ({
    anyOf: [
      { properties: { use: { const: transform.name }, with: { ...optionsSchemaOf(transform), required: undefined } } },
      { properties: { use: { not: { const: transform.name } } } },
    ],
  }));
  const config = structuredClone(configSchemaWith(step, amendment));
  Object.assign(config.properties.extends, nameAmong(presets.all));
  config.properties.objective.properties.minimize.items = nameAmong(metrics.all);
  const steps = [
    stepName,
    { ...use, required: ["use"], properties: { ...use.properties, use: stepName }, allOf: optionsByTransform },
    { ...repeat, required: ["repeat", "flow"] },
    { ...bestOf, required: ["bestOf"] },
  ];
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "Tauten config",
    ...config,
    definitions: { step: { anyOf: steps } },
  };
}
