/** What each thread of an experiment or a worker runs. */
import type { Outcome } from "../core/experiment/execution/job.ts";
import { runJob, type Task } from "../core/experiment/execution/run-job.ts";
import { host } from "./host.ts";

export default (task: Task): Promise<Outcome> => runJob(task, host);
