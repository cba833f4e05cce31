import { OutboundFailure, statusMayPass } from "../../platform/outbound/failure.js";

/** Runs a job's requests. A failure that another try cannot mend ends the job quietly: dead links are everyday. */
export async function unlessHopeless(requests: () => Promise<void>): Promise<void> {
  try {
    await requests();
  } catch (error) {
    if (!(error instanceof OutboundFailure) || error.mayPass) throw error;
  }
}

/** Has the job tried again if an answer with this status may be another later. */
export function retryIfPassing({ status, url }: { status: number; url: string }): void {
  if (statusMayPass(status)) throw new Error(`${url} answered ${status}.`);
}
