// A plugin in one CommonJS file, with a class that lists its services.
const { definePlugin, Timer } = require("tauten");

class Slack {
  static inject = [Timer];

  constructor(timer) {
    this.timer = timer;
  }

  run() {
    return { tried: 0, kept: 0, slackNs: this.timer.worstSlackNs };
  }
}

module.exports = definePlugin({
  name: "loose",
  transforms: [{ name: "loose-slack", summary: "Reports the worst slack.", useClass: Slack }],
});
