import { z } from "zod";
import type { Parts } from "../platform/parts.js";
import { flagSetting, lineSetting, numberSetting, textSetting } from "../platform/settings/setting.js";
import { isWebUrl, KB, longText, webUrl } from "../platform/validation.js";

const TARGET = /\{\{([^{}]{1,100})\}\{([^{}]+)\}\}/g;

export const readTargetList = (list: string): { name: string; url: string }[] =>
  [...list.matchAll(TARGET)].map(([, name = "", url = ""]) => ({ name: name.trim(), url: url.trim() }));

const targetList = longText(16 * KB).refine(
  (list) =>
    /^[\s,\\]*$/.test(list.replace(TARGET, "")) &&
    readTargetList(list).every(({ name, url }) => name && isWebUrl(url)),
  { error: "pings.invalidList" },
);

export const suspended = flagSetting("pings.suspendPingProcessing", "pings", false);
export const intervalMinutes = numberSetting("pings.queueProcessingIntervalMins", "pings", 5, [0, 120]);
export const mostAttempts = numberSetting("pings.maxPingAttempts", "pings", 3, [1, 20]);
export const noCustomTargets = flagSetting("pings.disallowCustomTargets", "pings", false);
export const noPingUsage = flagSetting("pings.disablePingUsage", "pings", false);
export const initialTargets = textSetting(
  "pings.initialCommonTargets",
  "pings",
  "{{Ping-O-Matic}{https://rpc.pingomatic.com/}}",
  targetList,
);
export const hubUrl = lineSetting("pings.websubHub", "pings", "", z.literal("").or(webUrl));

export const pingSettings = [
  suspended,
  intervalMinutes,
  mostAttempts,
  noCustomTargets,
  noPingUsage,
  initialTargets,
  hubUrl,
];

export const arePingsOn = ({ settings }: Parts): boolean =>
  !settings.get(suspended) && !settings.get(noPingUsage);
